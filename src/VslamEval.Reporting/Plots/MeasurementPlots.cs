using OxyPlot;

namespace VslamEval.Reporting;

/// <summary>Plots of single measurements.</summary>
internal static class MeasurementPlots
{
    private const int MaxDots = 3000;
    private const int MaxBinned = 100_000;
    private const int Bins = 16;

    public static Plot Scatter(string file, string title, double? fixedReach = null)
    {
        static double Reach(double[] row) => Math.Max(Math.Abs(row[0]), Math.Abs(row[1]));
        var rows = Thinning.Rows(file, MaxDots, "du", "dv", "occluded");

        // A few mismatches would shrink the rest to a dot, so the axes hold 98%, and the note counts what they leave out.
        var reach = fixedReach
            ?? Math.Max(0.1, 1.3 * rows.Select(Reach).Order().ElementAtOrDefault((int)(0.98 * rows.Count)));
        var inside = rows.FindAll(row => Reach(row) <= reach);
        List<DataPoint> Points(bool occluded) =>
            [.. inside.Where(row => row[2] != 0 == occluded).Select(row => new DataPoint(row[0], row[1]))];
        string?[] notes =
        [
            Thinning.Note(rows.Count, file),
            inside.Count < rows.Count ? $"{rows.Count - inside.Count} lie beyond the axes" : null,
        ];
        var (size, opacity) = rows.Count > 500 ? (1.5, (byte)90) : (2.5, (byte)200);
        return new Plot(title, "u (px)", "v (px)")
            .Square(reach)
            .LikeAnImage()
            .Note(string.Join("; ", notes.OfType<string>()))
            .Dots(
                Points(occluded: true).Count > 0 ? "visible" : null,
                Points(occluded: false),
                Plot.Colour(0),
                size,
                opacity
            )
            .Dots("occluded", Points(occluded: true), Plot.Colour(1), size + 0.5, 200);
    }

    /// <summary>Without a shutter there is no blur, and the motion from frame to frame stands in for it.</summary>
    public static Plot AgainstMotion(string file, Camera camera) =>
        Against(
            file,
            camera.Shutter > 0 ? "image motion during the shutter" : "image motion (the shutter is 0)",
            camera.Shutter > 0 ? "blur length (px)" : "motion (px a frame)",
            row => double.Hypot(row[2], row[3]) * (camera.Shutter > 0 ? camera.Shutter : 1 / camera.FrameRate),
            "uRate",
            "vRate"
        );

    public static Plot AgainstAngle(string file) =>
        Against(file, "viewing angle", "angle from the normal (degrees)", row => row[2], "angle");

    public static Plot AgainstAge(string file) =>
        Against(file, "track age", "frames since the feature began", row => row[2], "age");

    /// <summary>In bins of equal count, so that every point is as sure as the next.</summary>
    private static Plot Against(
        string file,
        string what,
        string label,
        Func<double[], double> condition,
        params string[] columns
    )
    {
        var rows = Thinning.Rows(file, MaxBinned, ["du", "dv", .. columns]);
        var points = rows.Select(row => new DataPoint(condition(row), double.Hypot(row[0], row[1])))
            .OrderBy(point => point.X)
            .ToList();
        var bins = points.Chunk(Math.Max(10, (points.Count + Bins - 1) / Bins)).ToList();
        List<DataPoint> Quantile(double share) =>
            bins.ConvertAll(bin => new DataPoint(
                bin[bin.Length / 2].X,
                bin.Select(point => point.Y).Order().ElementAt((int)(share * bin.Length))
            ));
        return new Plot($"Measurement error against {what}", label, "error (px)")
            .FromZero(padded: true)
            .Note(Thinning.Note(rows.Count, file))
            .Line("median", Quantile(0.5), Plot.Colour(0), thickness: 2)
            .Dots(null, Quantile(0.5), Plot.Colour(0), 3)
            .Line("90th percentile", Quantile(0.9), Plot.Colour(1), LineStyle.Dash);
    }
}
