namespace VslamEval.Rendering;

/// <summary>A quick look at a setup: a few small, sharp views of the left eye along its path.</summary>
internal static class ContactSheet
{
    public const string FileName = "preview.png";

    private const int Columns = 4;
    private const int Views = 12;
    private const int Side = 240;
    private const int Gap = 3;

    // The digits, three dots by five, a row to an octal digit.
    private static readonly string[] Digits =
    [
        "75557",
        "26227",
        "71747",
        "71717",
        "55711",
        "74717",
        "74757",
        "71111",
        "75757",
        "75717",
    ];

    /// <summary>Returns the frames that it shows. A red rim marks those that the camera has reached through a surface.</summary>
    public static async Task<(List<int> Frames, List<Warning> Warnings)> RenderAsync(
        Setup setup,
        RenderRequest request,
        CancellationToken cancellation
    )
    {
        var (first, end) = request.RangeIn(setup);
        var frames = Enumerable
            .Range(0, Views)
            .Select(i => first + (int)((long)i * (end - 1 - first) / (Views - 1)))
            .Distinct()
            .ToList();
        var (camera, path, povRay) = (
            Reduced(setup.Camera),
            new PathCheck(setup, first, end),
            await PovRay.FindAsync(cancellation)
        );
        using var output = new OutputFolder(request.Folder);
        using var work = new WorkFolder(output.Draft);
        var survey = await SceneSurvey.OfAsync(
            setup.Scene,
            request.TrustScene,
            setup.Camera,
            path.Rays,
            work,
            cancellation
        );
        var (crossings, columns) = (path.Crossings(survey.Hits), Math.Min(Columns, frames.Count));
        var sheet = new FrameImage(
            columns * (camera.Width + 2 * Gap),
            (frames.Count + columns - 1) / columns * (camera.Height + 2 * Gap),
            PixelFormat.Rgb
        );
        var small = setup with { Camera = camera, Options = setup.Options with { Antialiasing = "off" } };
        await new FrameSource(small, survey, povRay, work, await survey.IsSlow, request).RenderAsync(
            frames,
            null,
            (frame, image) =>
            {
                var place = frames.IndexOf(frame);
                var (left, top) = (
                    place % columns * (image.Width + 2 * Gap),
                    place / columns * (image.Height + 2 * Gap)
                );
                var crossed = crossings.Exists(crossing =>
                    crossing.Frame <= frame && (place == 0 || crossing.Frame > frames[place - 1])
                );
                Fill(
                    sheet,
                    left,
                    top,
                    image.Width + 2 * Gap,
                    image.Height + 2 * Gap,
                    crossed ? [255, 0, 0] : [255, 255, 255]
                );
                for (var y = 0; y < image.Height; y++)
                {
                    image.Row(y).CopyTo(sheet.Row(top + Gap + y)[(3 * (left + Gap))..]);
                }

                Label(sheet, left + Gap, top + Gap, $"{frame}");
            },
            cancellation
        );
        work.Dispose();
        using (var file = File.Create(output[FileName]))
        {
            PngWriter.Write(file, sheet);
        }

        output.Publish(FileName);
        return (frames, [.. setup.Warnings, .. path.Warnings(survey)]);
    }

    private static Camera Reduced(Camera camera)
    {
        var factor = Math.Min(1, (double)Side / Math.Max(camera.Width, camera.Height));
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

    private static void Label(FrameImage sheet, int left, int top, string number)
    {
        Fill(sheet, left, top, 8 * number.Length + 2, 14, [0, 0, 0]);
        for (var dot = 0; dot < 15 * number.Length; dot++)
        {
            if (((Digits[number[dot / 15] - '0'][dot % 15 / 3] - '0') & (4 >> dot % 3)) != 0)
            {
                Fill(sheet, left + 2 + dot / 15 * 8 + dot % 3 * 2, top + 2 + dot % 15 / 3 * 2, 2, 2, [255, 255, 255]);
            }
        }
    }

    private static void Fill(FrameImage sheet, int left, int top, int width, int height, byte[] colour)
    {
        for (var y = top; y < Math.Min(top + height, sheet.Height); y++)
        {
            for (var x = left; x < Math.Min(left + width, sheet.Width); x++)
            {
                colour.CopyTo(sheet.Row(y)[(3 * x)..]);
            }
        }
    }
}
