using VslamEval.Reporting.Plots;

namespace VslamEval.Reporting.Comparisons;

/// <summary>The plots with which a comparison opens: the paths from above, and the errors' spread over seeds.</summary>
internal sealed class OverviewPlots(Comparison comparison)
{
    /// <summary>Of the paths, and of each metric's boxes, there are no more plots than this.</summary>
    public const int MaxPlots = 24;

    private static readonly Metric[] BoxedMetrics = [Metrics.Ate, Metrics.RotationError, Metrics.Rpe, Metrics.MapError];

    /// <summary>A plot for each sequence, with each row's run of the median ATE.</summary>
    public IEnumerable<NamedPlot> Paths()
    {
        var aligned = comparison.Groups.Where(group => group.MedianRun.ValueOf(Metrics.Ate) is not null);
        var sequences = aligned.GroupBy(group => group.MedianRun.SequenceIdentity).Take(MaxPlots).ToList();
        foreach (var (index, groups) in sequences.Index())
        {
            var runs = groups
                .Take(ComparisonPlots.MaxLines)
                .Select(group => new LabelledRun(LabelOf(group), group.MedianRun.Summary!, group.MedianRun.ResultPath))
                .ToList();
            var title = $"{groups.First().Variables[RunVariable.Sequence]} from above";
            yield return new NamedPlot(Numbered("paths", index), PathPlots.Overlaid(title, runs));
        }
    }

    /// <summary>A box for each row. There are no plots unless some row has several seeds.</summary>
    public IEnumerable<NamedPlot> Boxes()
    {
        if (comparison.Groups.All(group => group.Runs.Count == 1))
        {
            yield break;
        }

        var pages = comparison.Groups.Chunk(ComparisonPlots.MaxLines).Take(MaxPlots).ToList();
        foreach (var metric in BoxedMetrics.Intersect(comparison.Columns))
        {
            foreach (var (index, groups) in pages.Index())
            {
                var boxes = Array.ConvertAll(groups, group => BoxOf(group, metric));
                var title = $"{metric.Title} over seeds";
                var plot = BoxPlot
                    .Of(title, metric.Heading, boxes)
                    .Note(ComparisonPlots.HowMeasured(metric, comparison));
                yield return new NamedPlot(Numbered($"box-{metric.Key}", index), plot);
            }
        }
    }

    private static string Numbered(string name, int index) => index == 0 ? name : $"{name}-{index + 1}";

    /// <summary>A run that was lost early has small errors, so its box must not pass for a good one.</summary>
    private static string LabelOf(RunGroup group) =>
        group.IsComplete ? group.Label : $"{group.Label} ({group.CompleteRunCount}/{group.Runs.Count} complete)";

    private static BoxGroup BoxOf(RunGroup group, Metric metric)
    {
        var values = group.Runs.Select(run => run.ValueOf(metric)).OfType<double>();
        return new BoxGroup(LabelOf(group), [.. values.Select(value => metric.Factor * value)]);
    }
}
