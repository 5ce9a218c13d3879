using OxyPlot.Axes;

namespace VslamEval.Reporting.Plots.Ticks;

/// <summary>
/// A linear axis with <see cref="RoundTicks"/>. OxyPlot's own cuts labels to six digits, and lets long ones collide.
/// </summary>
internal sealed class RoundAxis : LinearAxis
{
    /// <summary>Values that differ by less than this share of their size are a constant, but for rounding.</summary>
    private const double ConstantShare = 1e-10;

    /// <summary>The axis of a constant reaches this share of its size to each side.</summary>
    private const double RoomAroundConstant = 0.1;

    public override void GetTickValues(
        out IList<double> majorLabelValues,
        out IList<double> majorTickValues,
        out IList<double> minorTickValues
    )
    {
        var hasFixedStep = !double.IsNaN(MajorStep);
        majorTickValues = hasFixedStep
            ? CreateTickValues(ActualMinimum, ActualMaximum, MajorStep)
            : RoundTicks.Of(this).Values;
        majorLabelValues = majorTickValues;
        minorTickValues = [];
    }

    protected override string FormatValueOverride(double x) => RoundTicks.Of(this).Label(x);

    protected override void CoerceActualMaxMin()
    {
        var size = Math.Max(Math.Abs(DataMinimum), Math.Abs(DataMaximum));
        var isConstant = DataMaximum - DataMinimum <= ConstantShare * size;
        var isZoomed = !double.IsNaN(ViewMinimum);
        if (isConstant && !isZoomed && double.IsNaN(Maximum))
        {
            var room = size > 0 ? RoomAroundConstant * size : 1;
            ActualMinimum = double.IsNaN(Minimum) ? DataMinimum - room : Minimum;
            ActualMaximum = DataMaximum + room;
        }

        // OxyPlot's padding is a share of the data's own range, which may be a sliver of an axis from zero.
        if (Minimum == 0 && !isZoomed && double.IsNaN(Maximum))
        {
            ActualMaximum = Math.Max(ActualMaximum, (1 + MaximumPadding) * DataMaximum);

            // A negative value must not be cut off.
            ActualMinimum = DataMinimum < 0 ? (1 + MaximumPadding) * DataMinimum : ActualMinimum;
        }

        base.CoerceActualMaxMin();
    }
}
