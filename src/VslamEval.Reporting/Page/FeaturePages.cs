using System.Text.Json.Nodes;

namespace VslamEval.Reporting;

/// <summary>Each feature's first patch and its errors, for as many features as fit the report.</summary>
internal static class FeaturePages
{
    private const int MaxFeatures = 1500;
    private const int MaxPoints = 100_000;
    private const int PatchRadius = 12;

    public static JsonObject Of(
        Sequence sequence,
        ResultPaths pathOf,
        IEnumerable<long> named,
        List<string> thinned,
        CancellationToken cancellation
    )
    {
        var measured = DataFile
            .Read(pathOf(ResultFiles.MeasurementsByFeature), "id", "count", "rmse")
            .ToDictionary(row => (long)row[0]);
        var errors = DataFile
            .Read(pathOf(ResultFiles.Landmarks), "id", "error")
            .DistinctBy(row => (long)row[0])
            .ToDictionary(row => (long)row[0], row => row[1]);
        var all = measured.Keys.Union(errors.Keys).ToList();
        var worst = measured
            .OrderByDescending(feature => feature.Value[2])
            .Select(feature => feature.Key)
            .Take(MaxFeatures / 3);
        var longest = measured.OrderByDescending(feature => feature.Value[1]).Select(feature => feature.Key);
        var chosen = named.Concat(worst).Concat(longest).Concat(all).Distinct().Take(MaxFeatures).ToHashSet();
        var stride = (int)(chosen.Sum(id => measured.GetValueOrDefault(id)?[1] ?? 0) / MaxPoints) + 1;
        var (tracks, seen) = (chosen.ToDictionary(id => id, _ => new List<double[]>()), new Dictionary<long, int>());
        foreach (
            var row in DataFile
                .Read(pathOf(ResultFiles.Measurements), "id", "time", "du", "dv", "occluded")
                .Where(row => chosen.Contains((long)row[0]))
        )
        {
            // Of each stretch of a long track, the largest error stays.
            var (track, position) = (
                tracks[(long)row[0]],
                seen[(long)row[0]] = seen.GetValueOrDefault((long)row[0], -1) + 1
            );
            if (position % stride == 0)
            {
                track.Add(row[1..]);
            }
            else if (double.Hypot(row[2], row[3]) > double.Hypot(track[^1][1], track[^1][2]))
            {
                track[^1] = row[1..];
            }
        }

        using var features = new XmlInput(pathOf(ResultFiles.TrueFeatures), "features");
        var starts = features
            .Children()
            .Where(feature => chosen.Contains(feature.Long("id")))
            .Select(feature =>
                (Id: feature.Long("id"), Frame: feature.Integer("frame", 0, int.MaxValue), Pixel: feature.Pixel())
            )
            .ToList();
        var patches = new System.Collections.Concurrent.ConcurrentDictionary<long, string>();
        Workers.ForEach(
            starts.GroupBy(start => start.Frame),
            frame =>
            {
                var image = FrameViews.TryRead(sequence, frame.Key);
                frame
                    .Where(_ => image is not null)
                    .ToList()
                    .ForEach(start => patches[start.Id] = Patch(image!, start.Pixel));
            },
            cancellation
        );
        thinned.AddRange(
            chosen.Count < all.Count ? [$"feature pages: {chosen.Count} of {all.Count}, the worst and the longest"] : []
        );
        thinned.AddRange(
            stride > 1 ? [$"a feature's page shows the largest error of every {stride} measurements"] : []
        );
        return new(
            starts.Select(start =>
                KeyValuePair.Create(
                    $"{start.Id}",
                    (JsonNode?)
                        new JsonObject
                        {
                            ["start"] = Explorer.Table(
                                [
                                    [start.Frame, start.Pixel.U, start.Pixel.V],
                                ],
                                2
                            )[0]!.DeepClone(),
                            ["patch"] = patches.GetValueOrDefault(start.Id),
                            ["figures"] = Explorer.Table(
                                [
                                    [
                                        measured.GetValueOrDefault(start.Id)?[1] ?? 0,
                                        measured.GetValueOrDefault(start.Id)?[2] ?? double.NaN,
                                        1000 * errors.GetValueOrDefault(start.Id, double.NaN),
                                    ],
                                ],
                                3
                            )[0]!.DeepClone(),
                            ["track"] = Explorer.Table(tracks[start.Id], 3),
                        }
                )
            )
        );
    }

    /// <summary>A square of grey bytes by rows, in base 64. The page draws it, which is smaller than any image file of that size.</summary>
    private static string Patch(FrameImage image, Pixel centre)
    {
        const int Size = 2 * PatchRadius + 1;
        return Convert.ToBase64String([
            .. Enumerable
                .Range(0, Size * Size)
                .Select(i =>
                {
                    var (x, y) = (
                        Math.Clamp((int)Math.Round(centre.U) - PatchRadius + i % Size, 0, image.Width - 1),
                        Math.Clamp((int)Math.Round(centre.V) - PatchRadius + i / Size, 0, image.Height - 1)
                    );
                    return ImageFile.Luma(image.Row(y)[3 * x], image.Row(y)[3 * x + 1], image.Row(y)[3 * x + 2]);
                }),
        ]);
    }
}
