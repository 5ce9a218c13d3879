using System.Globalization;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace VslamEval.Reporting.Plots.Ticks;

/// <summary>
/// A logarithmic axis with a few round ticks. OxyPlot's own labels only powers of ten, of which a plot may span none.
/// </summary>
/// <param name="ticksAtDotsOf">If given, the ticks stand at the x of this plot's dots instead.</param>
internal sealed class SparseLogAxis(PlotModel? ticksAtDotsOf = null) : LogarithmicAxis
{
    /// <summary>Up to this ratio of its ends, the axis is nearly linear, and gets the ticks of a linear one.</summary>
    private const double NarrowRatio = 6;

    /// <summary>Beyond this ratio, only powers of ten get a tick.</summary>
    private const double WideRatio = 300;

    private const double MinVerticalSpacingPixels = 18;

    // Beyond these, a number without an exponent would be mostly zeros.
    private const double SmallestPlain = 1e-3;
    private const double LargestPlain = 1e5;

    public override void GetTickValues(
        out IList<double> majorLabelValues,
        out IList<double> majorTickValues,
        out IList<double> minorTickValues
    )
    {
        var candidates = ticksAtDotsOf is null ? RoundNumbers() : DotPositions(ticksAtDotsOf);
        var ticks = new List<double>();
        foreach (var tick in candidates.Where(tick => tick >= ActualMinimum && tick <= ActualMaximum).Order())
        {
            var room = IsHorizontal() ? RoundTicks.RoomFor(FormatValue(tick)) : MinVerticalSpacingPixels;
            if (ticks.Count == 0 || Math.Abs(Transform(tick) - Transform(ticks[^1])) >= room)
            {
                ticks.Add(tick);
            }
        }

        majorTickValues = ticks;
        majorLabelValues = ticks;
        minorTickValues = [];
    }

    protected override string FormatValueOverride(double x)
    {
        var format = x is >= SmallestPlain and <= LargestPlain ? "0.#########" : "0.######e0";
        return x.ToString(format, CultureInfo.InvariantCulture);
    }

    private static IEnumerable<double> DotPositions(PlotModel model)
    {
        var dots = model.Series.OfType<ScatterSeries>().SelectMany(series => series.Points);
        return dots.Select(dot => dot.X).Distinct();
    }

    private List<double> RoundNumbers()
    {
        var ratio = ActualMaximum / ActualMinimum;
        if (ratio <= NarrowRatio)
        {
            return RoundTicks.Of(this).Values;
        }

        double[] mantissas = ratio > WideRatio ? [1] : [1, 2, 5];
        var numbers = new List<double>();
        for (var exponent = Math.Floor(Math.Log10(ActualMinimum)); exponent <= Math.Log10(ActualMaximum); exponent++)
        {
            var powerOfTen = Math.Pow(10, exponent);
            numbers.AddRange(mantissas.Select(mantissa => mantissa * powerOfTen));
        }

        return numbers;
    }
}
