using System.Collections.Concurrent;
using System.Text.Json.Nodes;

namespace VslamEval.Studies;

/// <summary>The Monte Carlo comparison of bundle adjustment and filtering in section 6 of Strasdat, Montiel and Davison.</summary>
/// <param name="Cells">The grid.</param>
/// <param name="Trials">In each cell.</param>
/// <param name="Seed">With a trial's cell and number, it decides that trial, whatever else is run and on however many threads.</param>
/// <param name="PlainFilter">Whether the filter keeps its linearisation bias, as the paper's does.</param>
internal sealed record WhyFilterStudy(IReadOnlyList<Cell> Cells, int Trials, long Seed, bool PlainFilter = false)
{
    public const int MaxPoints = 2000;
    public const int MaxFrames = 128;

    private const int ErrorsShown = 500;
    private const int WarmUps = 20;

    /// <summary>Fewer frames than a setting's least would share no points, and are left out. <paramref name="withLargest"/> adds the paper's N = 480, at that least M.</summary>
    public static List<Cell> Grid(
        IEnumerable<Setting> settings,
        bool[] stereo,
        int[]? frames,
        int[] points,
        bool withLargest
    ) =>
        [
            .. from setting in settings
            from isStereo in stereo
            from m in (frames ?? setting.Frames).Where(m => m >= setting.Frames[0]).Order().Distinct()
            from n in points.Concat(withLargest && m == setting.Frames[0] ? [480] : []).Order().Distinct()
            select new Cell(setting.Name, isStereo, m, n),
        ];

    /// <summary>Runs the trials that the journal lacks, and returns how many those were.</summary>
    public int Run(TrialJournal journal, int threads, Action<long, long> progress, CancellationToken cancellation)
    {
        // Trial by trial, so that all cells advance together and the time left can be told.
        var scenes = Cells
            .GroupBy(cell => (cell.Setting, cell.IsStereo, cell.Points))
            .OrderByDescending(scene => scene.Key.Points)
            .ToList();
        IEnumerable<(int Number, List<Cell> Cells)> Missing() =>
            Enumerable
                .Range(0, Trials)
                .SelectMany(number =>
                    scenes.Select(scene =>
                        (Number: number, Cells: scene.Where(cell => journal.Find(cell, number) is null).ToList())
                    )
                )
                .Where(task => task.Cells.Count > 0);
        var (total, done) = (Missing().Sum(task => task.Cells.Count), 0);

        // Untimed and unrecorded, so that the code is compiled before the first trial that counts.
        foreach (var number in Enumerable.Range(0, total > 0 ? WarmUps : 0))
        {
            new Trial(Setting.All[1], number % 2 == 0, 45, number, Seed, PlainFilter).Run(
                new("ii", number % 2 == 0, 4, 45)
            );
        }

        var options = new ParallelOptions { MaxDegreeOfParallelism = threads, CancellationToken = cancellation };
        Parallel.ForEach(Partitioner.Create(Missing(), EnumerablePartitionerOptions.NoBuffering), options, task =>
        {
            var (name, stereo, _, points) = task.Cells[0];
            var trial = new Trial(
                Array.Find(Setting.All, setting => setting.Name == name)!,
                stereo,
                points,
                task.Number,
                Seed,
                PlainFilter
            );
            foreach (var cell in task.Cells.TakeWhile(_ => !cancellation.IsCancellationRequested))
            {
                journal.Add(trial.Run(cell));
                progress(Interlocked.Increment(ref done), total);
            }
        });
        cancellation.ThrowIfCancellationRequested();
        return total;
    }

    public JsonObject Summarise(TrialJournal journal, List<Warning> warnings)
    {
        var series = Cells
            .SelectMany(cell => Outcomes(journal, cell).GroupBy(outcome => outcome.Method))
            .Select(outcomes => new CellFigures([.. outcomes]))
            .GroupBy(figures => (figures.Cell.Setting, figures.Cell.IsStereo, figures.Method))
            .ToLookup(group => group.Key.Method is Trial.Ba or Trial.Filter);
        var shaky = series[true]
            .Where(group => group.First().Failures > 0)
            .Select(group => $"({group.Key.Setting}) {group.First().Cell.Camera}")
            .Distinct()
            .ToList();
        warnings.AddRange(
            shaky.Count == 0
                ? []
                :
                [
                    new(
                        "failures-in-base",
                        $"Bits count from a cell that has failures, and leave those out. They understate the gain in {string.Join(", ", shaky)}."
                    ),
                ]
        );
        var unused = journal.Count - (long)Cells.Count * Trials;
        warnings.AddRange(
            unused <= 0
                ? []
                :
                [
                    new(
                        "other-trials",
                        $"The folder holds {unused} more trials, which this report leaves out. They are kept, and the options that made them bring them back."
                    ),
                ]
        );
        JsonArray List(bool main) =>
            new([.. series[main].SelectMany(group => group.Select(figures => figures.ToJson(group.First())))]);
        return new()
        {
            ["version"] = 1,
            ["tool"] = Product.Version,
            ["trials"] = Trials,
            ["seed"] = Seed,
            ["plainFilter"] = PlainFilter,
            ["cells"] = List(main: true),
            ["poseUpdates"] = List(main: false),
            ["warnings"] = Warning.ToJson(warnings),
            ["exponents"] = new JsonArray([
                .. series[true]
                    .Select(group =>
                        Exponent([
                            .. group.Where(figures => figures.Cell.Frames == group.First().Cell.Frames).TakeLast(3),
                        ])
                    )
                    .OfType<JsonObject>(),
            ]),
        };
    }

    /// <summary>Some of a cell's errors, for a scatter plot.</summary>
    public IEnumerable<Vector3d> Errors(TrialJournal journal, Cell cell, string method) =>
        Outcomes(journal, cell)
            .Where(outcome => outcome.Method == method)
            .Select(outcome => outcome.Error)
            .Take(ErrorsShown);

    /// <summary>The slope of log time over log N, by least squares through the largest N at the least M.</summary>
    private static JsonObject? Exponent(List<CellFigures> largest)
    {
        var (x, y) = (
            largest.ConvertAll(figures => Math.Log(figures.Cell.Points)),
            largest.ConvertAll(figures => Math.Log(figures.Seconds))
        );
        var slope =
            x.Zip(y, (a, b) => (a - x.Average()) * (b - y.Average())).Sum() / x.Sum(a => Math.Pow(a - x.Average(), 2));
        return !double.IsFinite(slope)
            ? null
            : new()
            {
                ["setting"] = largest[0].Cell.Setting,
                ["camera"] = largest[0].Cell.Camera,
                ["method"] = largest[0].Method,
                ["frames"] = largest[0].Cell.Frames,
                ["points"] = new JsonArray([.. largest.Select(figures => (JsonNode)figures.Cell.Points)]),
                ["exponent"] = slope,
            };
    }

    private IEnumerable<Outcome> Outcomes(TrialJournal journal, Cell cell) =>
        Enumerable.Range(0, Trials).SelectMany(number => journal.Find(cell, number)!);
}
