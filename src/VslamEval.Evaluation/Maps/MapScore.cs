using VslamEval.Evaluation.Alignment;
using VslamEval.Evaluation.Statistics;
using VslamEval.Results.Summaries;
using VslamEval.Steps;

namespace VslamEval.Evaluation.Maps;

/// <summary>The errors of a finished map under its own best fit, which is independent of the trajectory's.</summary>
internal sealed class MapScore
{
    private readonly LandmarkMap _map;
    private readonly bool _withScale;
    private readonly long[] _ids;
    private readonly PointPair[] _pairs;
    private readonly PointPair[] _removedPairs;

    // Both are null if the map has too few landmarks for a fit.
    private readonly MapErrors? _fitOfAll;
    private readonly MapErrors? _fitOfInliers;

    public MapScore(LandmarkMap map, bool withScale)
    {
        _map = map;
        _withScale = withScale;
        _ids = [.. map.IdsWithTruth.Order()];
        _pairs = Array.ConvertAll(_ids, map.PairOf);
        _removedPairs = map.RemovedPairs();
        if (_pairs.Length >= MapAlignment.MinLandmarks)
        {
            _fitOfAll = MapAlignment.FitAll(_pairs, withScale);
            _fitOfInliers = MapAlignment.FitInliers(_pairs, _fitOfAll, withScale);
        }
    }

    public MapMetrics ToMetrics() =>
        new()
        {
            Alignment = TrajectoryAlignment.NameOf(_withScale ? AlignmentMode.Sim3 : AlignmentMode.Se3),
            Scale = _fitOfInliers?.TruthFromEstimate.Scale,
            Landmarks = _pairs.Length,
            WithoutTruth = _map.Size - _pairs.Length,
            Unbounded = _map.UnboundedCount,
            Outliers = _pairs.Length == 0 ? 0 : _fitOfInliers?.OutlierCount,
            Error = Samples.StatisticsOf(_fitOfInliers?.InlierDistances ?? []),
            UnfilteredError = Samples.StatisticsOf(_fitOfAll?.Distances ?? []),
            Removed = _removedPairs.Length,
            ErrorWithRemoved = Samples.StatisticsOf(DistancesWithRemoved()),
        };

    /// <summary>Writes each landmark's error, with its true and its aligned position.</summary>
    public void SaveLandmarks(string path)
    {
        using var data = new DataFile(
            path,
            "The last map under its own best fit, in metres.",
            columns: ["id", "error", "outlier", "trueX", "trueY", "trueZ", "x", "y", "z"]
        );
        if (_fitOfInliers is not { } errors)
        {
            return;
        }

        for (var i = 0; i < _pairs.Length; i++)
        {
            var distance = errors.Distances[i];
            var outlierFlag = errors.IsOutlier(distance) ? 1 : 0;
            var truth = _pairs[i].Truth;
            var aligned = errors.TruthFromEstimate * _pairs[i].Estimate;
            data.Add(_ids[i], distance, outlierFlag, truth.X, truth.Y, truth.Z, aligned.X, aligned.Y, aligned.Z);
        }
    }

    /// <summary>
    /// A system can lower its map's error by removing its worst landmarks. These distances keep them.
    /// </summary>
    private double[] DistancesWithRemoved()
    {
        PointPair[] pairs = [.. _pairs, .. _removedPairs];
        return pairs.Length < MapAlignment.MinLandmarks ? [] : MapAlignment.FitAll(pairs, _withScale).Distances;
    }
}
