using VslamEval.Files;
using VslamEval.Imaging;
using VslamEval.Rendering.Frames;
using VslamEval.Rendering.PovRay.Language;
using VslamEval.Rendering.Setups;

namespace VslamEval.Tests.Rendering;

/// <summary>Rolling shutters, motion blur and defocus, against closed forms.</summary>
public sealed class ExposureTests : IDisposable
{
    /// <summary>With a focal length of 100 px, a metre at a distance of 2 m is 50 px.</summary>
    private const string PlainCamera =
        "type=\"mono\" width=\"160\" height=\"100\" fx=\"100\" fy=\"100\" cx=\"79.5\" cy=\"49.5\" frameRate=\"10\"";

    /// <summary>The variance along an axis that a pixel's own square adds to any blob.</summary>
    private const double VarianceOfPixel = 1.0 / 12;

    private readonly Sandbox _box = new();

    [Fact]
    public async Task With_a_rolling_shutter_each_row_has_its_own_time_in_the_image_and_in_the_truth()
    {
        Vector3d[] markers = [new(0.3, 2, 0.6), new(-0.4, 2, -0.7), new(0.9, 2, 0)];
        var discs = markers.Select(marker =>
            $"disc {{ {PovSource.Vector(PovAxes.Swap(marker))}, z, 0.08 {Renders.Glow} }}\n"
        );
        _box.Write("scene.pov", Renders.Linear + string.Concat(discs));

        var result = await _box.RenderAsync(
            camera: PlainCamera + " readout=\"0.08\"",
            keyframes: """
            <keyframe time="0" x="0" y="0" z="0" lookAt="0 1 0"/>
            <keyframe time="0.1" x="0.4" y="0" z="-0.2" lookAt="0.4 1 -0.2"/>
            """,
            options: ""
        );

        for (var frame = 0; frame < 2; frame++)
        {
            var image = result.Sequence.LeftGrey(frame);
            foreach (var marker in markers)
            {
                var expected = RollingShutterPixel(marker, frame);
                Near.Equal(expected, Renders.Blob(image, expected, reach: 9).Centroid, tolerance: 0.05);
            }
        }

        // A log of the closed form has no error against the truth.
        LogRollingShutterPixels(markers);
        var summary = await _box.JsonAsync("evaluate", "log", "--only", "summary");
        Assert.Equal(3, summary.Number("measurements.count"));
        Assert.Equal(0, summary.Number("measurements.occluded"));
        Assert.InRange(summary.Number("measurements.error.max"), 0, 1e-3);
    }

    [Fact]
    public async Task A_blurred_marker_keeps_its_centroid_and_its_light_also_at_the_ends_of_the_trajectory()
    {
        // The marker has a radius of 5 px, and streaks over 20 px while the shutter is open.
        _box.Write("scene.pov", Renders.Linear + $"disc {{ <0.5, 0.03, 2>, z, 0.1 {Renders.Glow} }}");
        const double Area = Math.PI * 25;
        const double VarianceOfDisc = 25.0 / 4;
        const double VarianceOfSixMidpoints = 400.0 / 12 * (1 - 1.0 / 36);

        var result = await _box.RenderAsync(
            camera: "type=\"stereo\" baseline=\"0.1\" width=\"160\" height=\"40\" "
                + "fx=\"100\" fy=\"100\" cx=\"79.5\" cy=\"19.5\" frameRate=\"10\" shutter=\"0.08\"",
            keyframes: """
            <keyframe time="0" x="0" y="0" z="0" lookAt="0 1 0"/>
            <keyframe time="0.2" x="1" y="0" z="0" lookAt="1 1 0"/>
            """,
            options: "blurSamples=\"6\""
        );

        for (var frame = 0; frame < 3; frame++)
        {
            foreach (var (cameraIndex, image) in result.Sequence.ReadImages(frame, PixelFormat.Grey).Index())
            {
                var metresToTheRight = 0.5 - 0.5 * frame - 0.1 * cameraIndex;
                var expected = new Pixel(79.5 + 50 * metresToTheRight, 18);
                var blob = Renders.Blob(image, expected, reach: 25);

                Near.Equal(expected, blob.Centroid, tolerance: 0.05);
                Assert.Equal(1, blob.Light / Area, tolerance: 0.015);
                Assert.Equal(VarianceOfDisc + VarianceOfPixel + VarianceOfSixMidpoints, blob.VarianceU, tolerance: 0.4);
            }
        }
    }

    [Theory]
    [InlineData("each")]
    [InlineData("shared")]
    public async Task Defocus_keeps_centroids_and_spreads_a_point_over_the_thin_lenses_circle(string parse)
    {
        // Both discs have a radius of 4 px. The far one lies in the plane of focus.
        var nearDisc = $"disc {{ <-0.4, 0.1, 1>, z, 0.04 {Renders.Glow} }}";
        var farDisc = $"disc {{ <1, -0.5, 4>, z, 0.16 {Renders.Glow} }}";
        _box.Write("scene.pov", $"{Renders.Linear}{nearDisc} {farDisc}");

        var result = await _box.RenderAsync(
            camera: PlainCamera + " aperture=\"0.16\" focusDistance=\"4\"",
            options: $"defocusSamples=\"8\" parse=\"{parse}\""
        );

        // The oracle is the thin lens, whose circle of confusion has a diameter of f A (1/z - 1/F) pixels.
        var image = result.Sequence.LeftGrey();
        AssertDefocusedDisc(image, new Pixel(39.5, 39.5), circleDiameter: 12);
        AssertDefocusedDisc(image, new Pixel(104.5, 62), circleDiameter: 0);
    }

    [Fact]
    public async Task Automatic_blur_takes_a_sample_for_each_pixel_that_the_nearest_point_moves()
    {
        // A far wall, a near ledge, and a glowing bar that is one pixel wide and 2 m away.
        const string Background = "plane { z, 8 } box { <-9, -9, 2>, <9, -0.5, 3> }";
        const string Bar = $"box {{ <-0.01, -9, 2>, <0.01, 9, 2.001> {Renders.Glow} }}";
        _box.Write("scene.pov", $"{Renders.Linear}{Background} {Bar}");

        // The camera stands still in the first frame, and moves at 6 m/s in the second.
        var result = await _box.RenderAsync(
            camera: PlainCamera + " shutter=\"0.05\"",
            keyframes: """
            <keyframe time="0" x="-0.5" y="0" z="0" lookAt="-0.5 1 0"/>
            <keyframe time="0.05" x="-0.5" y="0" z="0" lookAt="-0.5 1 0"/>
            <keyframe time="0.1" x="-0.2" y="0" z="0" lookAt="-0.2 1 0"/>
            """,
            options: "blurSamples=\"auto\""
        );
        var setup = Setup.Load(_box["setup.xml"], new Repository([]));
        var caster = await _box.OpenRayCasterAsync(result.Sequence);
        var samples = await BlurSamples.MeasureAsync(setup, [0, 1], caster, warn: _ => { }, CancellationToken.None);

        // The bar streaks over 15 px, and no pixel of that is left out: each gets a fifteenth of its light.
        Assert.Equal([1, 17], samples.Values);
        var middleOfStreak = result.Sequence.LeftGrey(frame: 1).Row(20).Slice(start: 84, length: 12).ToArray();
        Assert.All(middleOfStreak, grey => Assert.Equal(1, 15 * Srgb.Decode(grey / 255.0), tolerance: 0.3));
    }

    public void Dispose() => _box.Dispose();

    /// <summary>
    /// The oracle for a camera that slides right at 4 m/s and sinks at 2 m/s. At the time t, a marker 2 m away lies
    /// b = 50 (-z - 2 t) rows below the middle. That row is read at t = T + 0.0008 b, where T is the frame's time.
    /// Solving the two for b gives b = 50 (-z - 2 T) / 1.08.
    /// </summary>
    private static Pixel RollingShutterPixel(Vector3d marker, int frame)
    {
        var frameTime = frame / 10.0;
        var rowsBelowMiddle = 50 * (-marker.Z - 2 * frameTime) / 1.08;
        var rowTime = frameTime + 0.0008 * rowsBelowMiddle;
        return new Pixel(79.5 + 50 * (marker.X - 4 * rowTime), 49.5 + rowsBelowMiddle);
    }

    /// <summary>A disc's variance along an axis is a sixteenth of its diameter's square, and variances add.</summary>
    private static void AssertDefocusedDisc(FrameImage image, Pixel expected, double circleDiameter)
    {
        const double VarianceOfSharpDisc = 4;
        var varianceOfCircle = circleDiameter * circleDiameter / 16;

        var blob = Renders.Blob(image, expected, reach: 14);

        Near.Equal(expected, blob.Centroid, tolerance: 0.05);
        Assert.Equal(VarianceOfSharpDisc + VarianceOfPixel + varianceOfCircle, blob.VarianceU, tolerance: 0.25);
    }

    /// <summary>Logs each marker as a feature in the first frame, and as a measurement in the second.</summary>
    private void LogRollingShutterPixels(Vector3d[] markers)
    {
        using var reader = SequenceReader.Open(_box["out"]);
        using var log = LogWriter.Create(_box["log"], "closed form", reader);
        Assert.Equal(-0.0396, reader.Camera.RowDelay(0), tolerance: 1e-12);

        log.BeginFrame(0);
        foreach (var (id, marker) in markers.Index())
        {
            log.LogFeature(id, RollingShutterPixel(marker, frame: 0));
        }

        log.EndFrame();

        log.BeginFrame(1);
        foreach (var (id, marker) in markers.Index())
        {
            log.LogMeasurement(id, RollingShutterPixel(marker, frame: 1));
        }

        log.EndFrame();
    }
}
