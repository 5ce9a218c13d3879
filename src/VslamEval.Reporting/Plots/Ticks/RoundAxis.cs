using OxyPlot;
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

    /// <summary>
    /// Where both axes share one scale, it takes only this much, so that the other axis sets that scale.
    /// </summary>
    private const double RoomAtOneScale = 1e-3;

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
        var followsData = double.IsNaN(ViewMinimum) && double.IsNaN(Maximum);
        if (followsData)
        {
            MakeRoomForData();
        }

        base.CoerceActualMaxMin();
    }

    private void MakeRoomForData()
    {
        var size = Math.Max(Math.Abs(DataMinimum), Math.Abs(DataMaximum));
        if (Minimum == 0)
        {
            // OxyPlot's padding is a share of the data's own range, which may be a sliver of an axis from zero. Neither
            // a negative value nor a line of zeros may be lost at the lower edge.
            var padding = MaximumPadding * (size > 0 ? size : 1);
            ActualMaximum = size > 0 ? Math.Max(0, DataMaximum) + padding : 1;
            ActualMinimum = DataMinimum < 0 || size == 0 ? DataMinimum - padding : 0;
        }
        else if (DataMaximum - DataMinimum <= ConstantShare * size)
        {
            var usualRoom = size > 0 ? RoomAroundConstant * size : 1;
            var room = PlotModel.PlotType == PlotType.Cartesian ? RoomAtOneScale : usualRoom;
            ActualMinimum = DataMinimum - room;
            ActualMaximum = DataMaximum + room;
        }
    }
}
