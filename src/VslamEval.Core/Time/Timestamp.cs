using System.Globalization;
using System.Runtime.CompilerServices;

namespace VslamEval;

/// <summary>An instant in whole nanoseconds.</summary>
/// <remarks>
/// Recorded data sets count time from 1970, where a double of seconds is only precise to a quarter of a microsecond.
/// Whole nanoseconds keep such stamps exact. Use <see cref="SecondsSince"/> for the time between two frames.
/// </remarks>
/// <param name="Nanoseconds">The nanoseconds since the sequence's own epoch.</param>
public readonly record struct Timestamp(long Nanoseconds)
{
    /// <summary>The seconds on either side of the epoch that 64 bits of nanoseconds hold: about 292 years.</summary>
    internal const decimal MaxSeconds = 9.2e9m;

    /// <summary>The seconds since the epoch, rounded to a double.</summary>
    public double Seconds => Nanoseconds / 1e9;

    /// <summary>The seconds since the epoch, without rounding.</summary>
    internal decimal ExactSeconds => Nanoseconds / 1e9m;

    /// <summary>
    /// Returns the seconds from another instant to this one, without the rounding of <see cref="Seconds"/>.
    /// </summary>
    /// <param name="earlier">The instant to count from. If it is in fact later, the result is negative.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double SecondsSince(Timestamp earlier)
    {
        // The distance between two longs may not fit in a long, but it does in an unsigned one.
        return Nanoseconds >= earlier.Nanoseconds
            ? unchecked((ulong)(Nanoseconds - earlier.Nanoseconds)) / 1e9
            : unchecked((ulong)(earlier.Nanoseconds - Nanoseconds)) / -1e9;
    }

    /// <summary>
    /// Returns the exact seconds as a decimal number without trailing zeros, the same in every locale.
    /// </summary>
    public override string ToString() => ExactSeconds.ToString("0.#########", CultureInfo.InvariantCulture);

    /// <summary>The instant so many seconds later, to the nearest nanosecond.</summary>
    internal Timestamp Plus(double seconds) => new(Nanoseconds + (long)Math.Round(seconds * 1e9));

    /// <summary>The nearest instant, or null beyond <see cref="MaxSeconds"/>.</summary>
    internal static Timestamp? FromSeconds(decimal seconds)
    {
        if (Math.Abs(seconds) >= MaxSeconds)
        {
            return null;
        }

        return new Timestamp(WholeNanoseconds(seconds) ?? (long)decimal.Round(seconds * 1e9m));
    }

    /// <summary>
    /// The nanoseconds of seconds that are in range and have at most nine decimals, or else null. A decimal is an
    /// integer over a power of ten, so this needs none of its slow arithmetic.
    /// </summary>
    private static long? WholeNanoseconds(decimal seconds)
    {
        const int DecimalsOfNanosecond = 9;
        if (seconds.Scale > DecimalsOfNanosecond)
        {
            return null;
        }

        // In range, the integer fits into the lower two of its three words.
        Span<int> words = stackalloc int[4];
        decimal.GetBits(seconds, words);
        var nanoseconds = ((long)words[1] << 32) | (uint)words[0];
        for (int decimals = seconds.Scale; decimals < DecimalsOfNanosecond; decimals++)
        {
            nanoseconds *= 10;
        }

        return decimal.IsNegative(seconds) ? -nanoseconds : nanoseconds;
    }
}
