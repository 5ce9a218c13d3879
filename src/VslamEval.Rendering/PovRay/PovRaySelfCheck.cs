using System.Runtime.CompilerServices;
using VslamEval.Files;
using VslamEval.Imaging;
using VslamEval.Processes;
using VslamEval.Rendering.PovRay.Cameras;
using VslamEval.Rendering.PovRay.Language;
using VslamEval.Rendering.PovRay.Running;
using VslamEval.Rendering.Rays;
using VslamEval.Rendering.Scenes;
using VslamEval.Rendering.Sequences;
using VslamEval.Rendering.Setups;
using VslamEval.Sequences;
using VslamEval.Trajectories;

namespace VslamEval.Rendering.PovRay;

/// <summary>
/// Tries this machine's POV-Ray against closed forms. Builds and their configuration differ, and a shift of half a
/// pixel would otherwise go unnoticed.
/// </summary>
internal sealed class PovRaySelfCheck
{
    private const double MaxPixelError = 0.05;
    private const double MaxMetresError = 1e-6;

    /// <summary>A camera whose pixels are not square, and whose principal point is off centre.</summary>
    private static readonly Camera Camera = new()
    {
        Width = 96,
        Height = 64,
        Fx = 90,
        Fy = 80,
        Cx = 40.2,
        Cy = 35.7,
    };

    /// <summary>The camera stands at the origin with the world's axes, so this point holds in either frame.</summary>
    private static readonly Vector3d MarkerCentre = new(0.31, -0.17, 2);

    private readonly string _folder;
    private readonly CancellationToken _cancellation;

    private PovRaySelfCheck(string folder, CancellationToken cancellation)
    {
        _folder = folder;
        _cancellation = cancellation;
    }

    private string SequenceFolder => Path.Combine(_folder, "sequence");

    /// <summary>Stops after the first check that fails, since each builds on those before it.</summary>
    public static async IAsyncEnumerable<InstallationCheck> RunAsync(
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        var folder = Directory.CreateTempSubdirectory("vslameval-").FullName;
        using var leftover = Leftovers.Track(folder);
        try
        {
            foreach (var trial in new PovRaySelfCheck(folder, cancellation).Trials())
            {
                var outcome = await TryAsync(trial);
                yield return new InstallationCheck(trial.Name, outcome.Ok, outcome.Detail);
                if (!outcome.Ok)
                {
                    break;
                }
            }
        }
        finally
        {
            Directory.Delete(folder, recursive: true);
        }
    }

    private static async Task<Outcome> TryAsync(Trial trial)
    {
        try
        {
            return await trial.RunAsync();
        }
        catch (Exception failure) when (failure is ToolException or InputException)
        {
            return Outcome.Failed(failure.Message);
        }
    }

    /// <summary>The mean position of the light in a grey image.</summary>
    private static Pixel CentroidOf(FrameImage image)
    {
        var totalLight = 0.0;
        var weightedU = 0.0;
        var weightedV = 0.0;
        foreach (var (index, grey) in image.Pixels.Index())
        {
            var (v, u) = Math.DivRem(index, image.Width);
            var light = Srgb.Decode(grey / 255.0);
            totalLight += light;
            weightedU += light * u;
            weightedV += light * v;
        }

        return new Pixel(weightedU / totalLight, weightedV / totalLight);
    }

    private Trial[] Trials()
    {
        return
        [
            new Trial("POV-Ray", FindProgramAsync),
            new Trial("standard includes", FindIncludesAsync),
            new Trial("rendering", RenderMarkerAsync),
            new Trial("lenses", ProbeMeshCameraAsync),
            new Trial("tracing", TraceMarkerAsync),
        ];
    }

    private async Task<Outcome> FindProgramAsync()
    {
        var povRay = await PovRayProgram.FindAsync(_cancellation);
        return Outcome.Passed($"{povRay.Version} at {povRay.Program}");
    }

    private async Task<Outcome> FindIncludesAsync()
    {
        var povRay = await PovRayProgram.FindAsync(_cancellation);
        var library = povRay.Libraries.FirstOrDefault(folder => File.Exists(Path.Combine(folder, "colors.inc")));
        if (library is null)
        {
            return Outcome.Failed(
                "colors.inc is in none of POV-Ray's library folders, and most scenes need it. Install povray-includes."
            );
        }

        return Outcome.Passed(library);
    }

    /// <summary>A disc that is parallel to the image projects to an ellipse about its own centre's pixel.</summary>
    private async Task<Outcome> RenderMarkerAsync()
    {
        var setup = await WriteMarkerSetupAsync();
        var result = await SequenceRenderer.RenderAsync(setup, new RenderRequest(SequenceFolder), _cancellation);

        var centroid = CentroidOf(result.Sequence.ReadImages(0, PixelFormat.Grey)[0]);
        var expected = Camera.Project(MarkerCentre);
        var error = double.Hypot(centroid.U - expected.U, centroid.V - expected.V);
        var finding = $"a marker lies {error:F3} px from its projection";
        return error < MaxPixelError
            ? Outcome.Passed(finding)
            : Outcome.Failed($"{finding}, more than 0.05. Check povray.ini, or use POV-Ray 3.7.0.");
    }

    private async Task<Setup> WriteMarkerSetupAsync()
    {
        var sceneFile = Path.Combine(_folder, "marker.pov");
        var centre = PovSource.Vector(PovAxes.Swap(MarkerCentre));
        var source =
            "#version 3.7; global_settings { assumed_gamma 1 } "
            + $"disc {{ {centre}, y, 0.2 pigment {{ rgb 1 }} finish {{ emission 1 }} }}";
        await File.WriteAllTextAsync(sceneFile, source, _cancellation);

        var standingStill = new Trajectory([new Keyframe(default, Pose.Identity)]);
        var options = new RenderOptions { Antialiasing = RenderOptions.AntialiasingFull };
        return new Setup("check", Scene.OfFile(sceneFile), Camera, standingStill, options);
    }

    private async Task<Outcome> ProbeMeshCameraAsync()
    {
        var (u, v) = await MeshCameraProbe.OffsetAsync(_cancellation);
        return Outcome.Passed($"the mesh camera casts its rays, with an offset of ({u}, {v}) px that is allowed for");
    }

    /// <summary>Casts a ray at the marker of the sequence that <see cref="RenderMarkerAsync"/> has left.</summary>
    private async Task<Outcome> TraceMarkerAsync()
    {
        var sequence = Sequence.Load(SequenceFolder);
        var caster = await RayCasters.OpenAsync(sequence, Path.Combine(_folder, "rays"), _cancellation);
        var cast = await caster.CastAsync([new Ray(Vector3d.Zero, MarkerCentre.Normalized())], _cancellation);

        var error = cast.Hits[0] is { } hit ? (hit.Point - MarkerCentre).Length : double.PositiveInfinity;
        var finding = $"a traced point lies {error:0.0e0} m from its closed form";
        return error < MaxMetresError
            ? Outcome.Passed(finding)
            : Outcome.Failed($"{finding}, more than 1e-6. Use POV-Ray 3.7.0.");
    }

    private sealed record Trial(string Name, Func<Task<Outcome>> RunAsync);

    private sealed record Outcome(bool Ok, string Detail)
    {
        public static Outcome Passed(string detail) => new(Ok: true, detail);

        public static Outcome Failed(string detail) => new(Ok: false, detail);
    }
}
