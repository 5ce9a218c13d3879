using System.Text.Json.Nodes;
using Piece = System.Collections.Generic.IReadOnlyList<(double X, double Low, double High)>;

namespace VslamEval.Reporting;

/// <summary>A sequence cut into kinds of motion, truly and as a system saw it, above the probabilities behind that.</summary>
internal static class MotionPlot
{
    private const string ModelPrefix = "probability.model.";
    private const double HalfRow = 0.42;

    public static Plot Of(ResultPaths pathOf)
    {
        var (file, kinds) = (pathOf(ResultFiles.Motion), ResultFiles.MotionKinds);
        var (plot, rows) = (
            new Plot("Kind of motion, and each model's probability", "frame", ""),
            Thinning.Rows(file, 3000, "frame", "true", "estimated")
        );
        var models = rows.Count == 0 ? [] : Models(pathOf);
        foreach (var (kind, name) in kinds.Index())
        {
            plot.Area(name, Runs(rows, 1, kind).Concat(Runs(rows, 2, kind)), Plot.Colour(kind));
        }

        foreach (var (row, (name, points)) in models.Index())
        {
            var (floor, kind) = (
                -row - 2 - HalfRow,
                Array.FindIndex(kinds, kind => name.StartsWith(kind, StringComparison.Ordinal))
            );
            var stretches = Stretches(points)
                .Select<List<double[]>, Piece>(stretch =>
                    [
                        .. stretch
                            .Chunk(1 + points.Count / 700)
                            .Select(run =>
                                (
                                    run.Average(point => point[0]),
                                    floor,
                                    floor + 2 * HalfRow * run.Average(point => Math.Clamp(point[1], 0, 1))
                                )
                            ),
                    ]
                );
            plot.Area(
                    null,
                    [
                        [(rows[0][0], floor, -floor - 2 * (row + 2)), (rows[^1][0], floor, -floor - 2 * (row + 2))],
                    ],
                    Plot.TruthColour,
                    30
                )
                .Area(null, stretches, Plot.Colour(kind < 0 ? 3 : kind));
        }

        return plot.Rows(["true", "most probable", .. models.Select(model => model.Name)]);
    }

    /// <summary>Each model's own probability by frame where it is logged, or else each kind's.</summary>
    private static List<(string Name, List<double[]> Points)> Models(ResultPaths pathOf)
    {
        var names = JsonNode.Parse(File.ReadAllText(pathOf(ResultFiles.Figures("values"))))!["values"]!
            .AsArray()
            .Select(value => (string)value!["name"]!)
            .Index()
            .Where(value => value.Item.StartsWith(ModelPrefix, StringComparison.Ordinal))
            .Take(16)
            .ToDictionary(value => (double)value.Index, value => value.Item[ModelPrefix.Length..]);
        return names.Count > 0
            ?
            [
                .. DataFile
                    .Read(pathOf(ResultFiles.Values), "frame", "number", "value")
                    .Where(row => names.ContainsKey(row[2]))
                    .GroupBy(row => row[2])
                    .Select(model => (names[model.Key], model.ToList())),
            ]
            :
            [
                .. ResultFiles.MotionKinds.Select(kind =>
                    (
                        kind,
                        DataFile
                            .Read(pathOf(ResultFiles.Motion), "frame", kind)
                            .Where(row => double.IsFinite(row[1]))
                            .ToList()
                    )
                ),
            ];
    }

    /// <summary>Cut where a system was silent for more than a few frames, so that no ramp is drawn across that.</summary>
    private static List<List<double[]>> Stretches(List<double[]> points)
    {
        var stretches = new List<List<double[]>>();
        foreach (var point in points)
        {
            stretches.AddRange(
                stretches is [.., [.., var last]] && point[0] - last[0] <= 3
                    ? []
                    :
                    [
                        [],
                    ]
            );
            stretches[^1].Add(point);
        }

        return stretches;
    }

    private static IEnumerable<Piece> Runs(List<double[]> rows, int column, int kind)
    {
        for (var (first, next) = (0, 1); next <= rows.Count; next++)
        {
            if (next == rows.Count || rows[next][column] != rows[first][column])
            {
                var (low, high) = (1 - column - HalfRow, 1 - column + HalfRow);
                if (rows[first][column] == kind)
                {
                    yield return
                    [
                        (rows[first][0], low, high),
                        (next < rows.Count ? rows[next][0] : rows[^1][0] + 1, low, high),
                    ];
                }

                first = next;
            }
        }
    }
}
