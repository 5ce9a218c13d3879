using System.Text.Json.Nodes;

namespace VslamEval.Evaluation;

/// <summary>The map's size and error in every frame, and the last map under its own best fit.</summary>
internal sealed class MapStep(AlignmentMode? alignment, PoseCorrection correction)
    : BuiltInStep(
        "map",
        [Log, Sequence, ResultFiles.TrueTrajectory, ResultFiles.TrueFeatures],
        [ResultFiles.Map, ResultFiles.Landmarks, ResultFiles.Figures("map")]
    )
{
    // A map of n landmarks costs n to score. One that grows with the run would make the whole quadratic,
    // so a larger map than this is scored only every n / this frames.
    private const int LandmarksPerFrame = 1000;

    private const double MaxUnboundedShare = 0.25;

    private static readonly string[] ErrorColumns =
    [
        "origin",
        "originFiltered",
        "rigid",
        "rigidFiltered",
        "scaled",
        "scaledFiltered",
    ];

    public override string Settings => $"{alignment} {correction.ToOptions()}";

    protected override void Run(StepContext context, CancellationToken cancellation)
    {
        var (trajectory, truth) = (new TrueTrajectory(context), TrueFeatures.Load(context));
        using var log = context.OpenLog();
        using var data = new DataFile(
            context.Output(ResultFiles.Map),
            "Landmarks in the map with a position and without a depth, and their mean error in metres: aligned by the first pose, by a rigid fit and by one with scale; Filtered leaves out those beyond 10 times the median.",
            ["frame", "time", "size", .. ErrorColumns, "unbounded"]
        );
        var (maps, map, credit) = (new Dictionary<int, MapState>(), new MapState(), 0);
        foreach (var frame in context.FramesOf(log, cancellation))
        {
            map = maps.TryGetValue(frame.Map, out var known) ? known : maps[frame.Map] = new();
            map.Apply(frame, trajectory[frame.Index], correction);
            if ((credit += LandmarksPerFrame) >= map.Positions.Count)
            {
                credit = 0;
                data.Add([
                    frame.Index,
                    context.SecondsOf(frame.Index),
                    map.Positions.Count,
                    .. map.Means ??= MeanErrors(map, truth),
                    map.Unbounded.Count,
                ]);
            }
        }

        if (maps.Values.Count(other => other != map && other.Positions.Count > 0) is > 0 and var earlier)
        {
            context.Warn(
                "earlier-maps",
                $"The map's figures are those of the last map. {earlier} earlier ones have landmarks too, and show only in data/map.dat and its plots."
            );
        }

        if (log.FinalLandmarks.Count > 0)
        {
            map.Positions.Clear();
            map.Unbounded.Clear();
        }

        foreach (var landmark in log.FinalLandmarks)
        {
            map.Positions[landmark.Id] = correction.Apply(landmark.Position);
        }

        var withScale =
            alignment == AlignmentMode.Sim3
            || (log.ScaleWith(context.Camera) == MapScale.Unknown && alignment != AlignmentMode.Se3);
        var figures = ScoreLast(context, map, truth, withScale);
        context.SaveFigures("map", new() { ["map"] = truth.Traced ? figures : null });
    }

    private static (long Id, PointPair Pair)[] Pairs(MapState map, TrueFeatures truth) =>
        [
            .. map
                .Positions.Where(landmark => truth.ById.GetValueOrDefault(landmark.Key) is not null)
                .Select(landmark =>
                    (landmark.Key, new PointPair(truth.ById[landmark.Key]!.Value.Point, landmark.Value))
                ),
        ];

    private static double[] MeanErrors(MapState map, TrueFeatures truth)
    {
        var pairs = Array.ConvertAll(Pairs(map, truth), entry => entry.Pair);
        var means = Enumerable.Repeat(double.NaN, ErrorColumns.Length).ToArray();
        if (pairs.Length > 0 && map.TruthFromFirstPose is { } origin && new MapErrors(pairs, origin) is var unaligned)
        {
            (means[0], means[1]) = (unaligned.Distances.Average(), unaligned.Filtered.Average());
        }

        for (var column = 2; column < means.Length && pairs.Length >= MapAlignment.MinLandmarks; column += 2)
        {
            var plain = MapAlignment.Plain(pairs, withScale: column == 4);
            (means[column], means[column + 1]) = (
                plain.Distances.Average(),
                MapAlignment.Filtered(pairs, plain, withScale: column == 4).Filtered.Average()
            );
        }

        return means;
    }

    private static JsonObject ScoreLast(StepContext context, MapState map, TrueFeatures truth, bool withScale)
    {
        var entries = Pairs(map, truth).OrderBy(entry => entry.Id).ToArray();
        var pairs = Array.ConvertAll(entries, entry => entry.Pair);
        var plain = pairs.Length >= MapAlignment.MinLandmarks ? MapAlignment.Plain(pairs, withScale) : null;
        var errors = plain is null ? null : MapAlignment.Filtered(pairs, plain, withScale);
        using var data = new DataFile(
            context.Output(ResultFiles.Landmarks),
            "The last map under its own best fit, in metres.",
            "id",
            "error",
            "outlier",
            "trueX",
            "trueY",
            "trueZ",
            "x",
            "y",
            "z"
        );
        foreach (var ((id, (point, estimate)), distance) in entries.Zip(errors?.Distances ?? []))
        {
            var (x, y, z) = errors!.TruthFromEstimate * estimate;
            data.Add(id, distance, errors.IsOutlier(distance) ? 1 : 0, point.X, point.Y, point.Z, x, y, z);
        }

        if (
            truth.Traced
            && map.Positions.Keys.Concat(map.Unbounded).Count(id => !truth.ById.ContainsKey(id)) is > 0 and var unknown
        )
        {
            context.Warn(
                "unknown-feature",
                $"{unknown} landmarks have no <feature> in the log, so they have no truth and are left out. Log the pixel at which each was initialised."
            );
        }

        if (errors is not null && map.Unbounded.Count > MaxUnboundedShare * (map.Positions.Count + map.Unbounded.Count))
        {
            context.Warn(
                "unbounded-landmarks",
                $"{map.Unbounded.Count} of the last map's {map.Positions.Count + map.Unbounded.Count} landmarks have no depth. The map's error is that of the others, which are the easier ones."
            );
        }

        if (pairs.Length > 0 && errors is null)
        {
            context.Warn(
                "too-few-landmarks",
                $"The last map has fewer than the {MapAlignment.MinLandmarks} landmarks that a fit needs, so it has no error."
            );
        }

        return new()
        {
            ["alignment"] = withScale ? "sim3" : "se3",
            ["scale"] = errors?.TruthFromEstimate.Scale,
            ["landmarks"] = pairs.Length,
            ["withoutTruth"] = map.Positions.Count - pairs.Length,
            ["unbounded"] = map.Unbounded.Count,
            ["outliers"] = pairs.Length == 0 ? 0 : errors?.Outliers,
            ["error"] = Statistics.ToJson(Statistics.Of(errors?.Filtered ?? [])),
            ["unfilteredError"] = Statistics.ToJson(Statistics.Of(plain?.Distances ?? [])),
        };
    }

    private sealed class MapState
    {
        public Dictionary<long, Vector3d> Positions { get; } = [];

        public HashSet<long> Unbounded { get; } = [];

        public Similarity? TruthFromFirstPose { get; private set; }

        /// <summary>The last errors, until something changes.</summary>
        public double[]? Means { get; set; }

        public void Apply(LogFrame frame, Pose? truth, PoseCorrection correction)
        {
            if (
                TruthFromFirstPose is null
                && frame.WorldFromCamera is { } first
                && truth * correction.Apply(first).Inverse() is { } origin
            )
            {
                (TruthFromFirstPose, Means) = (new(origin), null);
            }

            frame.LandmarkList.ForEach(landmark => Positions[landmark.Id] = correction.Apply(landmark.Position));
            frame.LandmarkList.ForEach(landmark => Unbounded.Remove(landmark.Id));
            frame.UnboundedList.ForEach(landmark => Positions.Remove(landmark.Id));
            frame.UnboundedList.ForEach(landmark => Unbounded.Add(landmark.Id));
            frame.RemovedList.ForEach(id => Positions.Remove(id));
            Unbounded.ExceptWith(frame.Removed);
            Means = frame.Landmarks.Count + frame.Unbounded.Count + frame.Removed.Count > 0 ? null : Means;
        }
    }
}
