using VslamEval.Files;
using static System.FormattableString;

namespace VslamEval.Evaluation.Clocks;

/// <summary>Brings an estimate's times onto the truth's clock: t becomes t₀ + factor (t - t₀) + offset.</summary>
/// <remarks>
/// t₀ is the estimate's first time, so the factor leaves that alone, and a date loses no digits to it. Frame numbers
/// are corrected in the same way, with a frame in the place of a second.
/// </remarks>
/// <param name="Offset">The seconds, or frames, that are added. As a decimal, they are exact.</param>
/// <param name="Factor">How many of the truth's seconds one of the estimate's lasts.</param>
internal sealed record ClockCorrection(decimal Offset = 0, decimal Factor = 1)
{
    public const double MinFactor = 1e-4;
    public const double MaxFactor = 1e4;

    /// <exception cref="InputException">A corrected time is out of range.</exception>
    public Timestamp[] Apply(Timestamp[] times)
    {
        if (Offset == 0 && Factor == 1)
        {
            return times;
        }

        return Array.ConvertAll(times, time => Apply(time, first: times[0]));
    }

    /// <summary>The options that give this correction in the place of another.</summary>
    /// <param name="given">The correction that the user's options give now.</param>
    /// <param name="countsFrames">Whether it is frame numbers that are corrected.</param>
    public string ToOptions(ClockCorrection given, bool countsFrames)
    {
        var options = new List<string>();
        if (Factor != given.Factor)
        {
            options.Add($"--time-factor={Format(Factor)}");
        }

        if (Offset != given.Offset)
        {
            options.Add($"{(countsFrames ? "--shift-frames" : "--offset")}={Format(Offset)}");
        }

        return string.Join(' ', options);
    }

    public static string Format(decimal number) => Invariant($"{number:0.############}");

    private Timestamp Apply(Timestamp time, Timestamp first)
    {
        var seconds = first.ExactSeconds + Factor * (time.ExactSeconds - first.ExactSeconds) + Offset;
        return Timestamp.FromSeconds(seconds)
            ?? throw new InputException(
                $"the corrected time {Format(seconds)} s is out of range. "
                    + "Check --offset, --shift-frames and --time-factor."
            );
    }
}
