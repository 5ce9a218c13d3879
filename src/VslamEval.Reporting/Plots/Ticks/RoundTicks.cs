using System.Globalization;
using OxyPlot.Axes;

namespace VslamEval.Reporting.Plots.Ticks;

/// <summary>
/// Evenly spaced ticks at round numbers, as many as have room for their labels. All labels have the same decimals,
/// and enough of them to tell neighbours apart.
/// </summary>
/// <param name="Low">The lower end of the axis.</param>
/// <param name="High">Its upper end.</param>
/// <param name="Step">The distance between two ticks: 1, 2 or 5 times a power of ten.</param>
internal sealed record RoundTicks(double Low, double High, double Step)
{
    // These are in pixels.
    private const double MinSpacing = 27;
    private const double CharacterWidth = 7;
    private const double GapBetweenLabels = 20;

    private const int MinTicks = 2;
    private const int MaxTicks = 40;

    // Beyond these, a number without an exponent would be mostly zeros.
    private const double SmallestPlain = 1e-3;
    private const double LargestPlain = 1e7;

    /// <summary>Keeps a tick on the very end of an axis from being lost to rounding.</summary>
    private const double Tolerance = 1e-9;

    private static readonly double[] Mantissas = [1, 2, 5, 10, 20, 50, 100];

    public List<double> Values
    {
        get
        {
            var first = Math.Ceiling(Low / Step - Tolerance);
            var count = Math.Floor(High / Step + Tolerance) - first + 1;
            var indices = Enumerable.Range(0, (int)Math.Clamp(count, 0, MaxTicks));
            return [.. indices.Select(index => (first + index) * Step)];
        }
    }

    public static RoundTicks Of(Axis axis) =>
        Fit(axis.ActualMinimum, axis.ActualMaximum, LengthOf(axis), axis.IsHorizontal());

    /// <summary>The length of an axis in pixels.</summary>
    public static double LengthOf(Axis axis) =>
        Math.Abs(axis.Transform(axis.ActualMaximum) - axis.Transform(axis.ActualMinimum));

    /// <summary>The finest step whose labels do not touch, unless that would leave a single tick.</summary>
    public static RoundTicks Fit(double low, double high, double lengthPixels, bool isHorizontal)
    {
        var unitsPerPixel = (high - low) / Math.Max(lengthPixels, 2 * MinSpacing);
        var powerOfTen = Math.Pow(10, Math.Floor(Math.Log10(MinSpacing * unitsPerPixel)));
        var ticks = new RoundTicks(low, high, powerOfTen);
        foreach (var mantissa in Mantissas)
        {
            var coarser = ticks with { Step = mantissa * powerOfTen };
            var values = coarser.Values;
            if (values.Count < MinTicks)
            {
                break;
            }

            ticks = coarser;
            var widestLabel = values.Max(value => RoomFor(coarser.Label(value)));
            var spacing = isHorizontal ? Math.Max(MinSpacing, widestLabel) : MinSpacing;
            if (ticks.Step >= spacing * unitsPerPixel)
            {
                break;
            }
        }

        return ticks;
    }

    /// <summary>The pixels that a label takes on a horizontal axis, with the gap to the next.</summary>
    public static double RoomFor(string label) => CharacterWidth * label.Length + GapBetweenLabels;

    public string Label(double value)
    {
        if (Math.Abs(value) < Tolerance * Step)
        {
            return "0";
        }

        var largest = Math.Max(Math.Abs(Low), Math.Abs(High));
        if (largest is >= SmallestPlain and < LargestPlain)
        {
            return value.ToString($"F{Math.Max(0, -ExponentOf(Step))}", CultureInfo.InvariantCulture);
        }

        var decimals = Math.Max(0, ExponentOf(largest) - ExponentOf(Step));
        return value.ToString($"0.{new string('#', decimals)}e0", CultureInfo.InvariantCulture);
    }

    private static int ExponentOf(double number) => (int)Math.Floor(Math.Log10(number) + Tolerance);
}
