using VslamEval.Files.Xml;
using VslamEval.Geometry;
using VslamEval.Reporting.Formatting;
using VslamEval.Reporting.Plots;
using VslamEval.Sequences;
using VslamEval.Steps;

namespace VslamEval.Reporting.Interactive;

/// <summary>Reads each feature's first patch and its errors, for as many features as fit into the report.</summary>
internal sealed class FeaturePages
{
    private const int MaxFeatures = 1500;

    /// <summary>
    /// This many pages go to the features with the largest errors, and the rest to the longest tracks.
    /// </summary>
    private const int MaxWorstFeatures = MaxFeatures / 3;

    /// <summary>All pages share about this number of measurements.</summary>
    private const int MaxTrackPoints = 100_000;

    private const int PixelDecimals = 2;
    private const int ErrorDecimals = 3;

    private readonly ResultPaths _pathOf;
    private readonly Dictionary<long, TrackStatistics> _trackStatistics = [];
    private readonly Dictionary<long, double> _landmarkErrorMetres = [];

    private FeaturePages(ResultPaths pathOf)
    {
        _pathOf = pathOf;
        foreach (var row in DataFile.Read(pathOf(ResultFiles.MeasurementsByFeature), "id", "count", "rmse"))
        {
            _trackStatistics.Add((long)row[0], new TrackStatistics(Count: (long)row[1], RmsePixels: row[2]));
        }

        foreach (var row in DataFile.Read(pathOf(ResultFiles.Landmarks), "id", "error"))
        {
            _landmarkErrorMetres.TryAdd((long)row[0], row[1]);
        }
    }

    /// <summary>
    /// The pages by feature id. The required features always have one. What is left out is added to the omissions.
    /// </summary>
    public static Dictionary<long, FeaturePage> Read(
        Sequence sequence,
        ResultPaths pathOf,
        IEnumerable<long> requiredFeatures,
        List<string> omissions,
        CancellationToken cancellation
    )
    {
        var reader = new FeaturePages(pathOf);
        var chosen = reader.ChooseFeatures(requiredFeatures, omissions);
        var tracks = reader.ReadTracks(chosen, omissions);
        var origins = reader.ReadOrigins(chosen);
        var patches = FeaturePatches.Cut(sequence, origins, cancellation);

        var pages = new Dictionary<long, FeaturePage>();
        foreach (var origin in origins)
        {
            pages.Add(origin.Id, reader.PageOf(origin, patches.GetValueOrDefault(origin.Id), tracks[origin.Id]));
        }

        return pages;
    }

    private HashSet<long> ChooseFeatures(IEnumerable<long> requiredFeatures, List<string> omissions)
    {
        var measured = _trackStatistics.Keys;
        var worst = measured.OrderByDescending(id => _trackStatistics[id].RmsePixels).Take(MaxWorstFeatures);
        var longest = measured.OrderByDescending(id => _trackStatistics[id].Count);
        var all = measured.Union(_landmarkErrorMetres.Keys).ToList();

        var byPriority = requiredFeatures.Concat(worst).Concat(longest).Concat(all);
        var chosen = byPriority.Distinct().Take(MaxFeatures).ToHashSet();
        if (chosen.Count < all.Count)
        {
            omissions.Add($"feature pages: {chosen.Count} of {all.Count}, the worst and the longest");
        }

        return chosen;
    }

    private Dictionary<long, ThinnedTrack> ReadTracks(HashSet<long> features, List<string> omissions)
    {
        var measurementCount = features.Sum(id => StatisticsOf(id).Count);
        var stride = (int)(measurementCount / MaxTrackPoints) + 1;
        if (stride > 1)
        {
            omissions.Add($"a feature's page shows the largest error of every {stride} measurements");
        }

        var tracks = features.ToDictionary(id => id, _ => new ThinnedTrack(stride));
        foreach (var measurement in MeasurementRow.ReadAll(_pathOf))
        {
            if (tracks.TryGetValue(measurement.FeatureId, out var track))
            {
                track.Add(measurement);
            }
        }

        return tracks;
    }

    private List<FeatureOrigin> ReadOrigins(HashSet<long> features)
    {
        var origins = new List<FeatureOrigin>();
        using var trueFeatures = new XmlInput(_pathOf(ResultFiles.TrueFeatures), "features");
        foreach (var feature in trueFeatures.Children())
        {
            var id = feature.Long("id");
            if (features.Contains(id))
            {
                var frame = feature.Integer("frame", min: 0, max: int.MaxValue);
                origins.Add(new FeatureOrigin(id, frame, feature.Pixel()));
            }
        }

        return origins;
    }

    private FeaturePage PageOf(FeatureOrigin origin, string? patch, ThinnedTrack track)
    {
        var start = Rounded.Row([origin.Frame, origin.Pixel.U, origin.Pixel.V], PixelDecimals);

        var statistics = StatisticsOf(origin.Id);
        var errorMetres = _landmarkErrorMetres.GetValueOrDefault(origin.Id, double.NaN);
        var errorMillimetres = DisplayUnits.MillimetresPerMetre * errorMetres;
        var metrics = Rounded.Row([statistics.Count, statistics.RmsePixels, errorMillimetres], ErrorDecimals);

        return new FeaturePage(start, patch, metrics, track.Kept.ConvertAll(ToPageRow));
    }

    private static double?[] ToPageRow(MeasurementRow row) =>
        Rounded.Row([row.Time, row.ErrorU, row.ErrorV, row.Occluded], ErrorDecimals);

    /// <summary>A landmark may be in the map without ever having been measured.</summary>
    private TrackStatistics StatisticsOf(long id) =>
        _trackStatistics.GetValueOrDefault(id, new TrackStatistics(Count: 0, RmsePixels: double.NaN));

    /// <summary>How often a feature was measured, and the root mean square of the errors.</summary>
    private readonly record struct TrackStatistics(long Count, double RmsePixels);

    /// <summary>
    /// Of every <paramref name="stride"/> measurements in a row, keeps the one with the largest error.
    /// </summary>
    private sealed class ThinnedTrack(int stride)
    {
        private int _addedCount;

        public List<MeasurementRow> Kept { get; } = [];

        public void Add(MeasurementRow measurement)
        {
            if (_addedCount % stride == 0)
            {
                Kept.Add(measurement);
            }
            else if (measurement.ErrorLength > Kept[^1].ErrorLength)
            {
                Kept[^1] = measurement;
            }

            _addedCount++;
        }
    }
}
