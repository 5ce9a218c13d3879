using VslamEval.Rendering;

namespace VslamEval.Tests.Rendering;

/// <summary>Lenses, rolling shutters, defocus and shared parses, against OpenCV and closed forms.</summary>
public sealed class CameraTests : IDisposable
{
    private const string Odd =
        "type=\"stereo\" baseline=\"0.1\" width=\"240\" height=\"180\" fx=\"150\" fy=\"140\" cx=\"113.3\" cy=\"94.8\"";
    private const string Plain =
        "type=\"mono\" width=\"160\" height=\"100\" fx=\"100\" fy=\"100\" cx=\"79.5\" cy=\"49.5\" frameRate=\"10\"";

    private readonly Sandbox _box = new();

    [Theory]
    [InlineData(
        "model=\"radialTangential\" k1=\"-0.25\" k2=\"0.08\" p1=\"0.004\" p2=\"-0.003\" k3=\"0.01\"",
        "cv2.projectPoints(p, z, z, K, np.array([-0.25, 0.08, 0.004, -0.003, 0.01]))",
        "each"
    )]
    [InlineData(
        "model=\"equidistant\" k1=\"0.03\" k2=\"-0.02\" k3=\"0.01\" k4=\"-0.002\"",
        "cv2.fisheye.projectPoints(p, z, z, K, np.array([0.03, -0.02, 0.01, -0.002]))",
        "shared"
    )]
    public async Task Markers_land_where_OpenCV_projects_them_also_in_the_corners(
        string lens,
        string projection,
        string parse
    )
    {
        var camera = CameraXml.Read(
            XmlInput.Load(_box.Write("camera.xml", $"<camera {Odd}><distortion {lens}/></camera>"), "camera")
        );

        // Each marker is a polygon that looks round, since the lens would pull a ball's centroid outwards. The middle of what OpenCV makes of its corners is expected.
        var outlines = Array.ConvertAll<Pixel, Vector3d[]>(
            [new(14, 9), new(231, 9), new(14, 170), new(231, 170), new(120, 90), new(60, 40)],
            centre =>
                [
                    .. Enumerable
                        .Range(0, 12)
                        .Select(i =>
                            4
                            * camera
                                .Unproject(
                                    new(centre.U + 5 * double.CosPi(i / 6.0), centre.V + 5 * double.SinPi(i / 6.0))
                                )
                                .Normalized()
                        ),
                ]
        );
        var (worldFromLeft, markers) = (
            new Pose(Rotation.Exp(new(-1.1, 0.5, 0.7)), new(0.4, -0.3, 1.2)),
            outlines.SelectMany(outline => outline).ToList()
        );
        string Pov(Vector3d inLeft) => PovSource.Vector(PovAxes.Swap(worldFromLeft * inLeft));
        _box.Write(
            "scene.pov",
            Renders.Linear
                + string.Concat(
                    outlines.SelectMany(outline =>
                        outline[1..]
                            .Zip(outline[2..], (a, b) =>
                                $"triangle {{ {Pov(outline[0])}, {Pov(a)}, {Pov(b)} {Renders.Glow} }}\n"
                            )
                    )
                )
        );
        var result = await _box.RenderAsync(
            camera: Odd,
            lens: $"<distortion {lens}/>",
            keyframes: XmlOutput.ToText(xml => xml.Start("keyframe").Set("time", 0).SetPose(worldFromLeft).End()),
            options: $"parse=\"{parse}\""
        );

        var points = string.Join(
            ',',
            ((double[])[0, 0.1]).SelectMany(x =>
                markers.Select(marker => FormattableString.Invariant($"[{marker.X - x}, {marker.Y}, {marker.Z}]"))
            )
        );
        var script =
            $"import cv2, numpy as np; p = np.array([[{points}]]); z = np.zeros(3); K = np.array([[150, 0, 113.3], [0, 140, 94.8], [0, 0, 1]]); print(*{projection}[0].ravel())";
        var numbers = (await _box.Command(Peers.Python, "-c", script).OutputAsync())
            .Split(' ')
            .Select(text => double.Parse(text, null))
            .Chunk(2)
            .ToList();
        var eyes = result.Sequence.ReadImages(0, PixelFormat.Grey);
        var centres = numbers
            .Chunk(12)
            .Select(outline => new Pixel(outline.Average(corner => corner[0]), outline.Average(corner => corner[1])))
            .ToList();
        Assert.Equal(12, centres.Count);
        Assert.All(centres.Index(), centre =>
            Near.Equal(centre.Item, Renders.Blob(eyes[centre.Index / 6], centre.Item, 9).Centroid, 0.1)
        );
        Assert.All(markers.Zip(numbers), pair =>
            Near.Equal(new(pair.Second[0], pair.Second[1]), camera.Project(pair.First), 1e-9)
        );
    }

    [Fact]
    public async Task With_a_rolling_shutter_each_row_has_its_own_time_in_the_image_and_in_the_truth()
    {
        // The camera slides right at 4 m/s and sinks at 2. A marker (x, y) at 2 m is on row 49.5 + 50 (y - 2 t), which is read at t = T + 0.08 (row - 49.5) / 100.
        Vector3d[] markers = [new(0.3, 2, 0.6), new(-0.4, 2, -0.7), new(0.9, 2, 0)];
        Pixel Expected(Vector3d marker, double time) =>
            50 * (-marker.Z - 2 * time) / 1.08 is var below
                ? new(79.5 + 50 * (marker.X - 4 * (time + 0.0008 * below)), 49.5 + below)
                : default;
        _box.Write(
            "scene.pov",
            Renders.Linear
                + string.Concat(
                    markers.Select(marker =>
                        $"disc {{ {PovSource.Vector(PovAxes.Swap(marker))}, z, 0.08 {Renders.Glow} }}\n"
                    )
                )
        );
        var result = await _box.RenderAsync(
            camera: Plain + " readout=\"0.08\"",
            keyframes: """<keyframe time="0" x="0" y="0" z="0" lookAt="0 1 0"/><keyframe time="0.1" x="0.4" y="0" z="-0.2" lookAt="0.4 1 -0.2"/>""",
            options: ""
        );
        foreach (var (frame, marker) in markers.SelectMany(marker => ((int, Vector3d)[])[(0, marker), (1, marker)]))
        {
            Near.Equal(
                Expected(marker, frame / 10.0),
                Renders
                    .Blob(result.Sequence.ReadImages(frame, PixelFormat.Grey)[0], Expected(marker, frame / 10.0), 9)
                    .Centroid,
                0.05
            );
        }

        using (var reader = SequenceReader.Open(_box["out"]))
        using (var log = LogWriter.Create(_box["log"], "closed form", reader))
        {
            Assert.Equal(-0.0396, reader.Camera.RowDelay(0), 1e-12);
            foreach (var frame in (int[])[0, 1])
            {
                log.BeginFrame(frame);
                markers
                    .Index()
                    .ToList()
                    .ForEach(marker =>
                        (
                            frame == 0
                                ? log.LogFeature
                                : (Action<long, Pixel>)((id, pixel) => log.LogMeasurement(id, pixel))
                        )(marker.Index, Expected(marker.Item, frame / 10.0))
                    );
                log.EndFrame();
            }
        }

        var summary = await _box.JsonAsync("evaluate", "log", "--only", "summary");
        Assert.Equal((3, 0), (summary.Number("measurements.count"), summary.Number("measurements.occluded")));
        Assert.InRange(summary.Number("measurements.error.max"), 0, 1e-3);
    }

    [Theory]
    [InlineData("each")]
    [InlineData("shared")]
    public async Task Defocus_keeps_centroids_and_spreads_a_point_over_the_thin_lenses_circle(string parse)
    {
        _box.Write(
            "scene.pov",
            Renders.Linear
                + $"disc {{ <-0.4, 0.1, 1>, z, 0.04 {Renders.Glow} }} disc {{ <1, -0.5, 4>, z, 0.16 {Renders.Glow} }}"
        );
        var image = (
            await _box.RenderAsync(
                camera: Plain + " aperture=\"0.16\" focusDistance=\"4\"",
                options: $"defocusSamples=\"8\" parse=\"{parse}\""
            )
        ).Sequence.ReadImages(0, PixelFormat.Grey)[0];

        // The circle's diameter is f A (1/z - 1/F) pixels, and a disc's variance along an axis is a sixteenth of its square.
        foreach (var (expected, circle) in ((Pixel, double)[])[(new(39.5, 39.5), 12), (new(104.5, 62), 0)])
        {
            var (_, centroid, variance) = Renders.Blob(image, expected, 14);
            Near.Equal(expected, centroid, 0.05);
            Assert.Equal(4 + 1.0 / 12 + circle * circle / 16, variance, 0.25);
        }
    }

    [Fact]
    public async Task Automatic_blur_takes_a_sample_for_each_pixel_that_the_nearest_point_moves()
    {
        _box.Write(
            "scene.pov",
            Renders.Linear
                + $"plane {{ z, 8 }} box {{ <-9, -9, 2>, <9, -0.5, 3> }} box {{ <-0.01, -9, 2>, <0.01, 9, 2.001> {Renders.Glow} }}"
        );
        var result = await _box.RenderAsync(
            camera: Plain + " shutter=\"0.05\"",
            keyframes: """<keyframe time="0" x="-0.5" y="0" z="0" lookAt="-0.5 1 0"/><keyframe time="0.05" x="-0.5" y="0" z="0" lookAt="-0.5 1 0"/><keyframe time="0.1" x="-0.2" y="0" z="0" lookAt="-0.2 1 0"/>""",
            options: "blurSamples=\"auto\""
        );
        var counts = await BlurSamples.MeasureAsync(
            Setup.Load(_box["setup.xml"], new([])),
            [0, 1],
            await RayCasters.OpenAsync(result.Sequence, _box["rays"], default),
            _ => { },
            default
        );

        // At 6 m/s, the bar 2 m away streaks over 15 px, and no pixel of that is left out.
        Assert.Equal([1, 17], counts.Values);
        var streak = result
            .Sequence.ReadImages(1, PixelFormat.Grey)[0]
            .Pixels.AsSpan(20 * 160 + 84, 12)
            .ToArray()
            .Select(grey => 15 * Srgb.Decode(grey / 255.0));
        Assert.All(streak, light => Assert.Equal(1, light, 0.3));
    }

    [Fact]
    public async Task Views_that_share_a_parse_look_as_single_ones_do_whichever_views_they_share_it_with()
    {
        const string Setup =
            """<setup><scene source="room"/><camera source="bumblebee" width="96" height="72" cx="50.2" frameRate="0.4"/><trajectory source="handheld-loop"/><options parse="MODE"/></setup>""";
        async Task<Sequence> RenderAsync(string parse, string folder, RenderRequest? request = null) =>
            (
                await SequenceRenderer.RenderAsync(
                    VslamEval.Rendering.Setup.Load(
                        _box.Write($"{parse}.xml", Setup.Replace("MODE", parse)),
                        Repository.Open()
                    ),
                    (request ?? new("")) with
                    {
                        Folder = _box[folder],
                    },
                    default
                )
            ).Sequence;
        var (each, shared) = (await RenderAsync("each", "each"), await RenderAsync("shared", "shared"));
        var differences = Enumerable
            .Range(0, 5)
            .SelectMany(frame => each.ReadImages(frame, PixelFormat.Rgb).Zip(shared.ReadImages(frame, PixelFormat.Rgb)))
            .SelectMany(eyes => eyes.First.Pixels.Zip(eyes.Second.Pixels, (a, b) => Math.Abs(a - b)))
            .ToList();
        Assert.InRange(differences.Count(difference => difference > 1), 0, differences.Count / 1000);

        await RenderAsync("shared", "parts", new("") { FirstFrame = 2 });
        await RenderAsync("shared", "parts", new("") { EndFrame = 2 });
        Assert.Equal(ContentHash.OfFolder(_box["shared"]), ContentHash.OfFolder(_box["parts"]));
    }

    [Fact]
    public async Task The_reference_systems_honour_a_strong_lens()
    {
        _box.Write(
            "setup.xml",
            """
            <setup name="s"><scene source="cube"/><trajectory source="handheld-loop" from="1" to="2.5" interpolation="spline"/><options antialiasingDepth="2"/>
              <camera source="bumblebee" width="320" height="240" fieldOfView="80" frameRate="15"><distortion model="radialTangential" k1="-0.28" k2="0.09" p1="0.002"/></camera></setup>
            """
        );
        await _box.Tool("render", "setup.xml").OutputAsync();
        foreach (var system in (string[])["stereo-ekf", "keyframe-ba"])
        {
            await _box.Tool("run", "sequences/s", "--system", system, "--noise", "2", "--out", system).OutputAsync();
            var summary = await _box.JsonAsync("evaluate", system, "--only", "summary");
            Assert.Equal(1, summary.Number("trajectory.coverage"));
            Assert.InRange(summary.Number("trajectory.ate.rmse"), 0, 0.006);
            Assert.InRange(summary.Number("measurements.error.median"), 0, 0.2);
            Assert.InRange(summary.Number("measurements.disparityError.median"), 0, 0.15);
        }
    }

    public void Dispose() => _box.Dispose();
}
