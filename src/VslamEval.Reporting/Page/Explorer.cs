using System.Text.Json;
using System.Text.Json.Nodes;

namespace VslamEval.Reporting;

/// <summary>The data behind the report's controls, thinned to a fixed budget whatever the run's length.</summary>
internal sealed class Explorer
{
    private const int MaxPoses = 4000;
    private const int MaxLandmarks = 6000;
    private const int MaxValueCharts = 24;
    private const int WorstCount = 5;

    private readonly ResultPaths _pathOf;
    private readonly JsonNode _summary;

    /// <summary>With no sequence there are no images, as for two trajectory files.</summary>
    public Explorer(ResultPaths pathOf, JsonNode summary, Sequence? sequence, CancellationToken cancellation)
    {
        (_pathOf, _summary) = (pathOf, summary);
        var poses = Thin(
            ResultFiles.Trajectory,
            MaxPoses,
            "poses in the 3D view",
            "time",
            "trueX",
            "trueY",
            "trueZ",
            "x",
            "y",
            "z"
        );
        var landmarks = Thin(
            ResultFiles.Landmarks,
            MaxLandmarks,
            "landmarks in the 3D view",
            "trueX",
            "trueY",
            "trueZ",
            "x",
            "y",
            "z",
            "outlier"
        );
        Worst =
        [
            Top("Translation error", "frame", ResultFiles.Trajectory, "translation", value => Headline.Length(value)),
            Top("Relative error", "frame", ResultFiles.Trajectory, "rpeTranslation", value => Headline.Length(value)),
            Top("Mean pixel error", "frame", ResultFiles.MeasurementsByFrame, "mean", value =>
                Headline.Figure(value, " px")
            ),
            Top("RMS pixel error", "id", ResultFiles.MeasurementsByFeature, "rmse", value =>
                Headline.Figure(value, " px")
            ),
            Top("Landmark error", "id", ResultFiles.Landmarks, "error", value => Headline.Length(value)),
        ];
        Worst.RemoveAll(list => list.Entries.Count == 0);
        var frames = sequence is null
            ? Thinning.Rows(pathOf(ResultFiles.Trajectory), int.MaxValue, "frame", "time")
            :
            [
                .. sequence.Frames.Select(frame =>
                    (double[])[frame.Index, frame.Time.SecondsSince(sequence.Frames[0].Time)]
                ),
            ];
        var named = Worst
            .Where(list => list.Kind == "frame")
            .SelectMany(list => list.Entries)
            .Select(entry => (int)entry.Id)
            .ToHashSet();
        var pictures = sequence is null ? null : new FrameViews(sequence, pathOf, named, Thinned, cancellation);
        var (step, pictured) = (Math.Max(1, frames.Count / 10_000), pictures?.Frames ?? []);
        Thinned.AddRange(step > 1 ? [$"the slider stops at every {step}th frame, and at those with an image"] : []);
        Data = new()
        {
            ["frames"] = Table(
                frames.Where(
                    (row, i) => i % step == 0 || named.Contains((int)row[0]) || pictured.Contains((int)row[0])
                ),
                4
            ),
            ["poses"] = Table(poses, 4),
            ["landmarks"] = Table(landmarks, 4),
            ["charts"] = new JsonArray([.. Charts().OfType<JsonNode>()]),
            ["camera"] = sequence is null ? null : new JsonArray(sequence.Camera.Width, sequence.Camera.Height),
            ["mismatch"] = ResultFiles.MismatchPixels,
            ["views"] = pictures?.Json ?? [],
            ["features"] = sequence is null
                ? new JsonObject()
                : FeaturePages.Of(
                    sequence,
                    pathOf,
                    Worst.Where(list => list.Kind == "id").SelectMany(list => list.Entries).Select(entry => entry.Id),
                    Thinned,
                    cancellation
                ),
        };
    }

    public JsonObject Data { get; }

    public List<(string Title, string Kind, List<(long Id, string Figure)> Entries)> Worst { get; }

    /// <summary>What the page leaves out.</summary>
    public List<string> Thinned { get; } = [];

    /// <summary>Rows of rounded numbers, with null for NaN. Parsed text stays packed, where a node for each number would take five times the memory.</summary>
    public static JsonArray Table(IEnumerable<double[]> rows, int decimals) =>
        JsonNode
            .Parse(
                JsonSerializer.SerializeToUtf8Bytes(
                    rows.Select(row =>
                        Array.ConvertAll(row, value =>
                            double.IsFinite(value) ? Math.Round(value, decimals) : (double?)null
                        )
                    )
                )
            )!
            .AsArray();

    private List<double[]> Thin(string name, int most, string what, params string[] columns)
    {
        var rows = File.Exists(_pathOf(name)) ? Thinning.Rows(_pathOf(name), most, columns) : [];
        Thinned.AddRange(
            rows.Count > 0 && Thinning.Note(rows.Count, _pathOf(name)) is { } note ? [$"{what}: {note}"] : []
        );
        return rows;
    }

    private (string, string, List<(long, string)>) Top(
        string title,
        string kind,
        string name,
        string column,
        Func<double, string> format
    )
    {
        var worst = new PriorityQueue<double[], double>();
        foreach (
            var row in File.Exists(_pathOf(name))
                ? DataFile.Read(_pathOf(name), kind, column).Where(row => row[1] > 0)
                : []
        )
        {
            worst.Enqueue(row, row[1]);
            _ = worst.Count > WorstCount ? worst.Dequeue() : null;
        }

        return (
            title,
            kind,
            [
                .. worst
                    .UnorderedItems.OrderByDescending(item => item.Priority)
                    .Select(item => ((long)item.Element[0], format(item.Priority))),
            ]
        );
    }

    private IEnumerable<JsonObject?> Charts()
    {
        (string Label, List<OxyPlot.DataPoint> Points) Line(
            string label,
            string name,
            string column,
            double factor = 1
        ) => (label, File.Exists(_pathOf(name)) ? Thinning.Line(_pathOf(name), "time", column, factor) : []);
        yield return Chart(
            "Translation error",
            "mm",
            null,
            Line("live", ResultFiles.Trajectory, "translation", 1000),
            Line("final", ResultFiles.FinalTrajectory, "translation", 1000)
        );
        yield return Chart(
            "Rotation error",
            "°",
            null,
            Line("live", ResultFiles.Trajectory, "rotation"),
            Line("final", ResultFiles.FinalTrajectory, "rotation")
        );
        yield return Chart(
            "Relative translation error",
            "mm",
            null,
            Line("", ResultFiles.Trajectory, "rpeTranslation", 1000)
        );
        yield return Chart("Mean measurement error", "px", null, Line("", ResultFiles.MeasurementsByFrame, "mean"));
        yield return Chart(
            "Mean map error without outliers",
            "mm",
            null,
            Line("rigid", ResultFiles.Map, "rigidFiltered", 1000),
            Line("first pose", ResultFiles.Map, "originFiltered", 1000),
            Line("with scale", ResultFiles.Map, "scaledFiltered", 1000)
        );
        var unbounded =
            Line("depth unbounded", ResultFiles.Map, "unbounded") is var far && far.Points.Exists(point => point.Y > 0)
                ? far
                : ("", []);
        yield return (int?)Headline.At(_summary, "features.count") > 0
            ? Chart("Map size", "", null, Line("with a position", ResultFiles.Map, "size"), unbounded)
            : null;
        yield return Chart(
            "Pose NEES and its 95% band",
            "",
            Headline.At(_summary, "nees.pose.band"),
            Line("", ResultFiles.Nees, "pose")
        );
        yield return Chart(
            "Median landmark NEES and its 95% band",
            "",
            Headline.At(_summary, "nees.landmarks.band"),
            Line("", ResultFiles.Nees, "landmarks")
        );
        yield return Chart("Processing time", "ms", null, Line("", ResultFiles.Timing, "seconds", 1000));

        // Many values share the budget of a few, so that every one is shown.
        var values = _summary["values"]?.AsArray() ?? [];
        var lines = Thinning.Values(
            values.Count > 0 ? _pathOf(ResultFiles.Values) : null,
            [.. values.Select(value => (long)value!["count"]!)],
            Thinning.LineBuckets * MaxValueCharts / Math.Max(values.Count, MaxValueCharts)
        );
        foreach (var (value, line) in values.Zip(lines))
        {
            yield return Chart((string)value!["name"]!, "", null, ("", line));
        }

        Thinned.AddRange(
            Thinning.Count(_pathOf(ResultFiles.Trajectory)) > 2 * Thinning.LineBuckets || values.Count > MaxValueCharts
                ? ["the time plots keep the lowest and the highest point of each short stretch"]
                : []
        );
    }

    private static JsonObject? Chart(
        string title,
        string unit,
        JsonNode? band,
        params (string Label, List<OxyPlot.DataPoint> Points)[] lines
    )
    {
        static double Short(double value) =>
            double.Parse(
                value.ToString("G4", System.Globalization.CultureInfo.InvariantCulture),
                System.Globalization.CultureInfo.InvariantCulture
            );
        var known = lines.Where(line => line.Points.Exists(point => point.IsDefined())).ToList();
        return known.Count == 0
            ? null
            : new()
            {
                ["title"] = title,
                ["unit"] = unit,
                ["band"] = band?.DeepClone(),
                ["lines"] = new JsonArray([
                    .. known.Select(line => new JsonObject
                    {
                        ["label"] = known.Count > 1 ? line.Label : "",
                        ["points"] = Table(
                            line.Points.Select(point => (double[])[Math.Round(point.X, 4), Short(point.Y)]),
                            15
                        ),
                    }),
                ]),
            };
    }
}
