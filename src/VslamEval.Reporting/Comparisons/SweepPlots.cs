using OxyPlot;
using VslamEval.Files;
using VslamEval.Reporting.Page;
using VslamEval.Reporting.Plots;

namespace VslamEval.Reporting.Comparisons;

/// <summary>
/// Plots the main errors against one numeric variable, with a line for each combination of the other variables and the
/// range over seeds as bars.
/// </summary>
internal sealed class SweepPlots
{
    private const double DotSize = 4;
    private const double HollowSize = 2.5;

    private static readonly Metric[] PlottedMetrics = [Metrics.Ate, Metrics.MapError, Metrics.MeasurementError];

    private readonly string _variable;
    private readonly Comparison _comparison;
    private readonly List<RunGroup> _groups;

    private SweepPlots(Comparison comparison, string variable)
    {
        _variable = variable;
        _comparison = comparison;
        _groups = [.. comparison.Groups.Where(group => group.Variables.ContainsKey(variable))];
    }

    private bool IsNumeric => _groups.TrueForAll(group => Number.TryParse(group.Variables[_variable], out double _));

    /// <summary>The plots for each variable that differs between the groups and has only numbers as values.</summary>
    public static IEnumerable<NamedPlot> Of(Comparison comparison)
    {
        var variables = comparison.DifferingVariables.Where(name =>
            name is not (RunVariable.System or RunVariable.Sequence or RunVariable.Log)
        );
        foreach (var (index, variable) in variables.Index())
        {
            var sweep = new SweepPlots(comparison, variable);
            if (!sweep.IsNumeric)
            {
                continue;
            }

            var lines = sweep.SplitIntoLines();
            foreach (var metric in comparison.Columns.Intersect(PlottedMetrics))
            {
                yield return new NamedPlot($"sweep-{index + 1}-{metric.Key}", sweep.Draw(metric, lines));
            }
        }
    }

    private List<SweepLine> SplitIntoLines()
    {
        // Logs from outside a batch name their sequence after the swept value, so that name must not split the lines.
        var sequenceFollowsVariable = _groups
            .GroupBy(group => group.Variables[_variable])
            .All(sameValue => sameValue.DistinctBy(group => group.Variables[RunVariable.Sequence]).Count() == 1);
        bool SplitsLines(string name) =>
            name != _variable && !(name == RunVariable.Sequence && sequenceFollowsVariable);

        var lines = new List<SweepLine>();
        var groupsByLine = _groups.GroupBy(group => RunVariable.KeyOf(group.Variables, SplitsLines));
        foreach (var groups in groupsByLine.Take(ComparisonPlots.MaxLines))
        {
            var sorted = groups.OrderBy(SweptValue).ToList();
            var label = LineLabel(sorted[0], _comparison.DifferingVariables.Where(SplitsLines));
            lines.Add(new SweepLine(label, sorted));
        }

        return lines;
    }

    private static string LineLabel(RunGroup group, IEnumerable<string> variableNames)
    {
        var parts = new List<string>();
        foreach (var name in variableNames.Where(group.Variables.ContainsKey))
        {
            var value = group.Variables[name];
            parts.Add(name is RunVariable.System or RunVariable.Sequence ? value : $"{name}={value}");
        }

        return string.Join(", ", parts) + Headline.OracleMark(group.IsOracleAssisted);
    }

    private Plot Draw(Metric metric, List<SweepLine> lines)
    {
        var seeds = _groups.Exists(group => group.Runs.Count > 1) ? "; median and range over seeds" : "";
        var hollow = _groups.Exists(group => !group.IsComplete) ? "; a hollow point has incomplete runs" : "";
        var plot = new Plot($"{metric.Title} against {_variable}", _variable, metric.Heading)
            .FromZero(padded: true)
            .Note(ComparisonPlots.HowMeasured(metric, _comparison) + seeds + hollow);
        foreach (var (index, line) in lines.Index())
        {
            DrawLine(plot, metric, line, index);
        }

        return plot;
    }

    private void DrawLine(Plot plot, Metric metric, SweepLine line, int lineIndex)
    {
        var medians = new List<DataPoint>();
        var incompleteMedians = new List<DataPoint>();
        var rangeBars = new List<DataPoint>();
        foreach (var group in line.Groups)
        {
            var x = SweptValue(group);
            var spread = group.SpreadOf(metric);
            var median = PointAt(x, metric, spread.Median);
            medians.Add(median);
            if (!group.IsComplete)
            {
                incompleteMedians.Add(median);
            }

            // All bars are one line, which breaks after each of them.
            rangeBars.AddRange([PointAt(x, metric, spread.Min), PointAt(x, metric, spread.Max), DataPoint.Undefined]);
        }

        var colour = Plot.Colour(lineIndex);
        plot.Line(line.Label, medians, colour, Plot.Style(lineIndex));
        plot.Line(name: null, rangeBars, colour);
        plot.Dots(name: null, medians.FindAll(point => point.IsDefined()), colour, DotSize);
        plot.Dots(name: null, incompleteMedians.FindAll(point => point.IsDefined()), OxyColors.White, HollowSize);
    }

    private static DataPoint PointAt(double x, Metric metric, double? value) =>
        new(x, metric.Factor * (value ?? double.NaN));

    private double SweptValue(RunGroup group) =>
        Number.TryParse(group.Variables[_variable], out double value) ? value : 0;

    /// <summary>Groups that differ in the swept variable alone, in the order of its values.</summary>
    private sealed record SweepLine(string Label, List<RunGroup> Groups);
}
