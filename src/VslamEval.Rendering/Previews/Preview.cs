using VslamEval.Files;
using VslamEval.Rendering.Frames;
using VslamEval.Rendering.Scenes;
using VslamEval.Rendering.Sequences;
using VslamEval.Rendering.Setups;
using VslamEval.Rendering.Views;

namespace VslamEval.Rendering.Previews;

/// <summary>A quick look at a setup: a few small, sharp views of the left camera along its path.</summary>
internal static class Preview
{
    public const string FileName = "preview.png";

    private const int MaxViews = 12;

    /// <summary>The longer side of each view, in pixels.</summary>
    private const int MaxSide = 240;

    /// <summary>Writes <see cref="FileName"/> into the request's folder, and checks the path for surfaces.</summary>
    public static async Task<PreviewResult> RenderAsync(
        Setup setup,
        RenderRequest request,
        CancellationToken cancellation
    )
    {
        var range = request.RangeIn(setup);
        var frames = SpreadOver(range);
        var path = new PathCheck(setup, range.First, range.End);
        var backend = await RenderBackends.ForAsync(setup.Scene, cancellation);

        using var output = new OutputFolder(request.Folder);
        ContactSheet sheet;
        SceneCheck check;

        // The scratch space lies inside the draft, so it must be gone before the draft is published.
        using (var work = new WorkFolder(output.Draft))
        {
            var loader = backend.OpenLoader(setup.Camera, request.TrustScene, work);
            var loaded = await CheckedScene.LoadAsync(loader, path.Lines, work, cancellation);
            check = loaded.Check;
            sheet = await RenderSheetAsync(setup, loaded.Scene, frames, path.Crossings(check), request, cancellation);
        }

        sheet.Save(output[FileName]);
        var setAside = output.Publish(FileName);
        return new PreviewResult(frames, [.. setup.Warnings, .. path.Warnings(check), .. setAside]);
    }

    /// <summary>Frames at even distances, from the first of a range to its last.</summary>
    private static List<int> SpreadOver(FrameSpan range)
    {
        long firstToLast = range.End - 1 - range.First;
        return Enumerable
            .Range(0, MaxViews)
            .Select(view => range.First + (int)(view * firstToLast / (MaxViews - 1)))
            .Distinct()
            .ToList();
    }

    private static async Task<ContactSheet> RenderSheetAsync(
        Setup setup,
        ILoadedScene scene,
        List<int> frames,
        List<SurfaceCrossing> crossings,
        RenderRequest request,
        CancellationToken cancellation
    )
    {
        var quickSetup = setup with
        {
            Camera = SmallAndSharp(setup.Camera),
            Options = setup.Options with { Antialiasing = RenderOptions.AntialiasingOff },
        };
        var options = new ViewRendererOptions { SharesParse = await scene.IsSlowToParse, Jobs = request.Jobs };
        var source = new FrameSource(quickSetup, scene, options, request);
        var sheet = new ContactSheet(frames.Count, quickSetup.Camera.Width, quickSetup.Camera.Height);

        // A view is marked if the camera has passed through a surface since the view before it.
        void Draw(int frame, FrameImage image)
        {
            var cell = frames.IndexOf(frame);
            var frameBefore = cell == 0 ? int.MinValue : frames[cell - 1];
            var hasCrossed = crossings.Exists(crossing => crossing.Frame > frameBefore && crossing.Frame <= frame);
            sheet.Draw(cell, image, frame, isMarked: hasCrossed);
        }

        await source.RenderColourAsync(frames, Draw, cancellation);
        return sheet;
    }

    /// <summary>The left camera alone, with the same field of view, fewer pixels and no blur.</summary>
    private static Camera SmallAndSharp(Camera camera)
    {
        var factor = Math.Min(1, (double)MaxSide / Math.Max(camera.Width, camera.Height));

        // The image is scaled about its corner, which lies half a pixel from the centre of the first pixel.
        return camera with
        {
            Width = Math.Max(1, (int)(factor * camera.Width)),
            Height = Math.Max(1, (int)(factor * camera.Height)),
            Fx = factor * camera.Fx,
            Fy = factor * camera.Fy,
            Cx = factor * (camera.Cx + 0.5) - 0.5,
            Cy = factor * (camera.Cy + 0.5) - 0.5,
            Baseline = 0,
            Shutter = 0,
            Aperture = 0,
        };
    }
}

/// <summary>The frames that a preview shows, and what is wrong with its setup or its path.</summary>
internal sealed record PreviewResult(IReadOnlyList<int> Frames, IReadOnlyList<Warning> Warnings);
