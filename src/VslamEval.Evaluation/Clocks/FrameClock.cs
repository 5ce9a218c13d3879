namespace VslamEval.Evaluation.Clocks;

/// <summary>Gives the time of any frame number, from the times of some.</summary>
/// <remarks>
/// Numbers are held as instants, with a second for each frame, so that they are matched and corrected as times are.
/// </remarks>
/// <param name="numbers">The numbers whose times are known, in rising order.</param>
/// <param name="times">Those times.</param>
internal sealed class FrameClock(Timestamp[] numbers, Timestamp[] times)
{
    private const long NanosecondsPerFrame = 1_000_000_000;

    public static Timestamp InstantOf(long frame) => new(frame * NanosecondsPerFrame);

    /// <summary>So many numbers in a row.</summary>
    public static Timestamp[] Count(int first, int count)
    {
        var numbers = new Timestamp[count];
        for (var i = 0; i < count; i++)
        {
            numbers[i] = InstantOf(first + i);
        }

        return numbers;
    }

    /// <summary>The times of rising numbers. Before and after the known ones, frames go on at the mean rate.</summary>
    /// <exception cref="InputException">A number lies so far off that its time is out of range.</exception>
    public Timestamp[] TimesOf(Timestamp[] wanted)
    {
        var found = new Timestamp[wanted.Length];
        var known = 0;
        for (var i = 0; i < wanted.Length; i++)
        {
            while (known + 1 < numbers.Length && numbers[known + 1].Nanoseconds <= wanted[i].Nanoseconds)
            {
                known++;
            }

            found[i] = wanted[i] == numbers[known] ? times[known] : TimeBeside(known, wanted[i]);
        }

        return found;
    }

    private Timestamp TimeBeside(int known, Timestamp number)
    {
        var frames = number.SecondsSince(numbers[known]);
        var isInside = frames > 0 && known + 1 < numbers.Length;
        var period = isInside ? PeriodBetween(known, known + 1) : PeriodBetween(0, numbers.Length - 1);
        var seconds = frames * period;
        if (Math.Abs(times[known].Seconds) + Math.Abs(seconds) >= (double)Timestamp.MaxSeconds)
        {
            throw new InputException(
                $"frame {number} lies too far from the frames {numbers[0]} to {numbers[^1]} to have a time. "
                    + "Check the frame numbers, and --shift-frames."
            );
        }

        return times[known].Plus(seconds);
    }

    private double PeriodBetween(int first, int last) =>
        first == last ? 1 : times[last].SecondsSince(times[first]) / numbers[last].SecondsSince(numbers[first]);
}
