using OxyPlot.Axes;

namespace VslamEval.Reporting.Plots.Ticks;

/// <summary>A colour bar with <see cref="RoundTicks"/>.</summary>
internal sealed class RoundColourAxis : LinearColorAxis
{
    public override void GetTickValues(
        out IList<double> majorLabelValues,
        out IList<double> majorTickValues,
        out IList<double> minorTickValues
    )
    {
        majorTickValues = RoundTicks.Of(this).Values;
        majorLabelValues = majorTickValues;
        minorTickValues = [];
    }

    protected override string FormatValueOverride(double x) => RoundTicks.Of(this).Label(x);
}
