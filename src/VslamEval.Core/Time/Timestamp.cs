using System.Globalization;

namespace VslamEval;

/// <summary>An instant in whole nanoseconds: a double would round stamps since 1970 to a quarter of a microsecond.</summary>
/// <param name="Nanoseconds">Since the sequence's own epoch.</param>
public readonly record struct Timestamp(long Nanoseconds)
{
    /// <summary>The time in seconds, rounded to a double.</summary>
    public double Seconds => Nanoseconds / 1e9;

    /// <summary>The seconds from an earlier instant to this one, without the rounding of <see cref="Seconds"/>.</summary>
    public double SecondsSince(Timestamp earlier) => (double)((Int128)Nanoseconds - earlier.Nanoseconds) / 1e9;

    /// <summary>The exact seconds as a decimal.</summary>
    public override string ToString() => (Nanoseconds / 1e9m).ToString("0.#########", CultureInfo.InvariantCulture);

    internal Timestamp Plus(double seconds) => new(Nanoseconds + (long)Math.Round(seconds * 1e9));

    /// <summary>The nearest instant, or null beyond 292 years from the epoch.</summary>
    internal static Timestamp? FromSeconds(decimal seconds) =>
        Math.Abs(seconds) < 9.2e9m ? new((long)decimal.Round(seconds * 1e9m)) : null;
}
