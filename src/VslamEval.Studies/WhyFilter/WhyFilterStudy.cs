using System.Collections.Concurrent;
using VslamEval.Files;
using VslamEval.Results.WhyFilter;

namespace VslamEval.Studies.WhyFilter;

/// <summary>
/// The Monte Carlo comparison of bundle adjustment and filtering in section 6 of Strasdat, Montiel and Davison,
/// "Visual SLAM: Why Filter?", 2012.
/// </summary>
/// <param name="Cells">The grid, in the order of <see cref="StudyGrid.Cells"/>.</param>
/// <param name="Trials">The number of trials in each cell.</param>
/// <param name="Seed">
/// With its cell and its number, this decides a trial, whatever else is run and on any threads.
/// </param>
/// <param name="PlainFilter">Whether the filter keeps its linearisation bias, as the paper's does.</param>
internal sealed record WhyFilterStudy(IReadOnlyList<Cell> Cells, int Trials, long Seed, bool PlainFilter = false)
{
    public const int MaxTrials = 100_000;

    private const int MaxErrorsInScatterPlot = 500;

    // The size of the small trials that get the code compiled.
    private const int WarmUpTrials = 20;
    private const int WarmUpFrames = 4;
    private const int WarmUpPoints = 45;

    /// <summary>The number of trials over all cells.</summary>
    public long TotalTrials => (long)Cells.Count * Trials;

    /// <summary>Runs the trials that the journal lacks, and returns how many those were.</summary>
    public int Run(TrialJournal journal, int threads, Action<long, long> reportProgress, CancellationToken cancellation)
    {
        var missingCount = MissingTrials(journal).Sum(missing => missing.Cells.Count);
        if (missingCount > 0)
        {
            WarmUp();
        }

        // Each thread takes one scene at a time, so that they are run in their order.
        var scenes = Partitioner.Create(MissingTrials(journal), EnumerablePartitionerOptions.NoBuffering);
        var options = new ParallelOptions { MaxDegreeOfParallelism = threads, CancellationToken = cancellation };
        var doneCount = 0;

        void RunScene(MissingTrial missing)
        {
            var trial = CreateTrial(missing.Cells[0], missing.Number);
            foreach (var cell in missing.Cells)
            {
                if (cancellation.IsCancellationRequested)
                {
                    return;
                }

                journal.Add(trial.Run(cell));
                reportProgress(Interlocked.Increment(ref doneCount), missingCount);
            }
        }

        Parallel.ForEach(scenes, options, RunScene);
        cancellation.ThrowIfCancellationRequested();
        return missingCount;
    }

    /// <summary>The statistics of all cells, once the journal has all their trials.</summary>
    public WhyFilterSummary Summarise(TrialJournal journal, IEnumerable<Warning> earlierWarnings)
    {
        var allSeries = Cells
            .SelectMany(cell => OutcomesOf(journal, cell).GroupBy(outcome => outcome.Method))
            .Select(outcomes => new CellStatistics([.. outcomes]))
            .GroupBy(statistics => new
            {
                statistics.Cell.Setting,
                statistics.Cell.IsStereo,
                statistics.Method,
            })
            .Select(cells => new CellSeries([.. cells]))
            .ToList();
        var estimators = allSeries.FindAll(series => series.BaseCell.IsOfEstimator);
        var poseUpdates = allSeries.FindAll(series => !series.BaseCell.IsOfEstimator);

        return new WhyFilterSummary
        {
            Trials = Trials,
            Seed = Seed,
            PlainFilter = PlainFilter,
            Cells = [.. estimators.SelectMany(series => series.Results())],
            PoseUpdates = [.. poseUpdates.SelectMany(series => series.Results())],
            Warnings = [.. earlierWarnings, .. WarningsAbout(estimators, journal)],
            Exponents = [.. estimators.Select(series => series.FitCostExponent()).OfType<CostExponent>()],
        };
    }

    /// <summary>The errors of the first trials of a cell, for a scatter plot.</summary>
    public IEnumerable<Vector3d> ErrorsOf(TrialJournal journal, StudyCell result)
    {
        var cell = new Cell(result.Setting, result.Camera == StudyCell.Stereo, result.Frames, result.Points);
        return OutcomesOf(journal, cell)
            .Where(outcome => outcome.Method == result.Method)
            .Select(outcome => outcome.Error)
            .Take(MaxErrorsInScatterPlot);
    }

    /// <summary>
    /// The work that is left. Cells that differ only in M share their scenes, and are run together. The order is trial
    /// by trial, so that all cells advance together and the time left can be told.
    /// </summary>
    private IEnumerable<MissingTrial> MissingTrials(TrialJournal journal)
    {
        var cellsByScene = Cells
            .GroupBy(cell => new
            {
                cell.Setting,
                cell.IsStereo,
                cell.Points,
            })
            .OrderByDescending(cells => cells.Key.Points)
            .ToList();
        for (var number = 0; number < Trials; number++)
        {
            foreach (var cells in cellsByScene)
            {
                var missingCells = cells.Where(cell => journal.Find(cell, number) is null).ToList();
                if (missingCells.Count > 0)
                {
                    yield return new MissingTrial(number, missingCells);
                }
            }
        }
    }

    /// <summary>
    /// Runs trials that are not recorded, so that the code is compiled before the first one that is timed.
    /// </summary>
    private void WarmUp()
    {
        for (var number = 0; number < WarmUpTrials; number++)
        {
            var cell = new Cell(Setting.PartialOverlap.Name, IsStereo: number % 2 == 0, WarmUpFrames, WarmUpPoints);
            CreateTrial(cell, number).Run(cell);
        }
    }

    private Trial CreateTrial(Cell cell, int number) =>
        new(Setting.Named(cell.Setting), cell.IsStereo, cell.Points, number, Seed, PlainFilter);

    private IEnumerable<Outcome> OutcomesOf(TrialJournal journal, Cell cell) =>
        Enumerable.Range(0, Trials).SelectMany(number => journal.Find(cell, number)!);

    private List<Warning> WarningsAbout(List<CellSeries> estimators, TrialJournal journal)
    {
        var warnings = new List<Warning>();

        var failingBases = estimators
            .Select(series => series.BaseCell)
            .Where(baseCell => baseCell.Failures > 0)
            .Select(baseCell => $"({baseCell.Cell.Setting}) {baseCell.Cell.Camera}")
            .Distinct()
            .ToList();
        if (failingBases.Count > 0)
        {
            var message =
                "Bits count from a cell that has failures, and leave those out. "
                + $"They understate the gain in {string.Join(", ", failingBases)}.";
            warnings.Add(new Warning("failures-in-base", message));
        }

        var unusedTrials = journal.Count - TotalTrials;
        if (unusedTrials > 0)
        {
            var message =
                $"The folder holds {unusedTrials} more trials, which this report leaves out. "
                + "They are kept, and the options that made them bring them back.";
            warnings.Add(new Warning("other-trials", message));
        }

        return warnings;
    }

    /// <summary>A trial's number, and the cells of one scene that still lack it.</summary>
    private sealed record MissingTrial(int Number, List<Cell> Cells);
}
