using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace VslamEval.Reporting.Plots;

/// <summary>
/// A logarithmic axis with a few round ticks. OxyPlot's own labels only powers of ten, of which a plot may span none.
/// </summary>
/// <param name="ticksAtDotsOf">If given, the ticks stand at the x of this plot's dots instead.</param>
internal sealed class SparseLogAxis(PlotModel? ticksAtDotsOf = null) : LogarithmicAxis
{
    private const int LowestExponent = -9;
    private const int HighestExponent = 12;

    /// <summary>Rounding to these decimals keeps a product such as 3 * 0.1 from getting a long label.</summary>
    private const int TickDecimals = 10;

    // The wider the ratio of the axis's ends, the fewer ticks each decade gets.
    private const double WideRatio = 3000;
    private const double MediumRatio = 4;

    public override void GetTickValues(
        out IList<double> majorLabelValues,
        out IList<double> majorTickValues,
        out IList<double> minorTickValues
    )
    {
        var candidates = ticksAtDotsOf is null ? RoundNumbers() : DotPositions(ticksAtDotsOf);
        majorTickValues = [.. candidates.Where(tick => tick >= ActualMinimum && tick <= ActualMaximum)];
        majorLabelValues = majorTickValues;
        minorTickValues = [];
    }

    private static IEnumerable<double> DotPositions(PlotModel model)
    {
        var dots = model.Series.OfType<ScatterSeries>().SelectMany(series => series.Points);
        return dots.Select(dot => dot.X).Distinct();
    }

    private IEnumerable<double> RoundNumbers()
    {
        double[] mantissas = (ActualMaximum / ActualMinimum) switch
        {
            > WideRatio => [1],
            > MediumRatio => [1, 2, 5],
            _ => [1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8],
        };
        for (var exponent = LowestExponent; exponent <= HighestExponent; exponent++)
        {
            foreach (var mantissa in mantissas)
            {
                yield return Math.Round(mantissa * Math.Pow(10, exponent), TickDecimals);
            }
        }
    }
}
