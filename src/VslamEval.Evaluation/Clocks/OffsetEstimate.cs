using VslamEval.Files;
using static System.FormattableString;

namespace VslamEval.Evaluation.Clocks;

/// <summary>Estimates the offset between two clocks, where the motion determines one.</summary>
internal static class OffsetEstimate
{
    /// <summary>Another valley is a rival if its mismatch is less than this many times the deepest one's.</summary>
    private const double RivalFactor = 1.3;

    /// <summary>A middling stretch away from its bottom, a valley must have risen by this factor.</summary>
    private const double MinRise = 1.1;

    /// <summary>A mean mismatch below this needs no support from the shapes, which another convention spoils.</summary>
    private const double MaxMeanMismatch = 0.25;

    /// <summary>Of rivals, one wins that is this many times nearer to the given clock than any other is.</summary>
    private const double ClearlyNearer = 4;

    /// <summary>An ATE has risen if it is more than this many times what it was.</summary>
    private const double NoticeableRise = 1.03;

    /// <summary>
    /// Returns the association with the offset. It is null where no offset makes the motions agree, where all do, as at
    /// constant speed, and where several do, as on laps that are all alike.
    /// </summary>
    public static Association? Find(Association given, ClockSearch search)
    {
        var mismatch = search.Mismatch;
        var valleys = search.Offsets();
        if (valleys.Count == 0)
        {
            return null;
        }

        var width = mismatch.MiddlingSeconds * given.Line.Factor;
        var rivals = Separate(
            valleys.Where(clock => mismatch.At(clock) < RivalFactor * mismatch.At(valleys[0])),
            width
        );

        // A path may repeat its speeds and yet not its shape.
        var unbeaten = rivals.FindAll(clock =>
            !rivals.Exists(other => ClockTrial.IsExplained(given.Along(clock), given.Along(other)))
        );
        if (NearestToGiven(unbeaten, given.Line) is not { } best)
        {
            return null;
        }

        var mismatchBeside = Math.Min(mismatch.At(best.Later(-width)), mismatch.At(best.Later(width)));
        var isSharp = mismatchBeside > MinRise * mismatch.At(best);

        // One series may agree by chance. Then neither the others nor the shapes of the paths do.
        var isBorneOut = mismatch.At(best) < MaxMeanMismatch || ClockTrial.Follows(given.Along(best)) == true;
        return mismatch.AgreesAt(best) && isSharp && isBorneOut
            ? new ClockRounding(given, search).WithOffset(best)
            : null;
    }

    /// <summary>
    /// The offset is fitted to the speeds, and not to the ATE. Where it raises that, the user must judge between them.
    /// </summary>
    public static Warning? WarnOfHigherAte(Association given, Association estimated)
    {
        var trial = ClockTrial.Run(given, estimated);
        if (trial is null || trial.After.AtePerSize <= NoticeableRise * trial.Before.AtePerSize)
        {
            return null;
        }

        var offset = ClockCorrection.Format(estimated.Correction.Offset);
        return new Warning(
            "uncertain-offset",
            $"The estimated offset of {offset} s suits the speeds and angular speeds best, but raises the ATE after "
                + Invariant($"sim3 from {trial.Before.Ate:G3} m to {trial.After.Ate:G3} m on a sample of the poses. ")
                + "Drift or a rolling shutter can do that. If the two files share a clock, leave --offset auto out."
        );
    }

    /// <summary>Keeps the first of the clocks that lie within one valley's width of each other.</summary>
    private static List<ClockLine> Separate(IEnumerable<ClockLine> clocks, double width)
    {
        var separate = new List<ClockLine>();
        foreach (var clock in clocks)
        {
            if (separate.TrueForAll(other => Math.Abs(other.Start - clock.Start) > width))
            {
                separate.Add(clock);
            }
        }

        return separate;
    }

    /// <summary>Clocks that are meant to agree differ by a little, and not by that little plus some laps.</summary>
    private static ClockLine? NearestToGiven(List<ClockLine> rivals, ClockLine given)
    {
        double DistanceOf(ClockLine clock) => Math.Abs(clock.Start - given.Start);

        return rivals.OrderBy(DistanceOf).ToList() switch
        {
            [var only] => only,
            [var nearest, var next, ..] when ClearlyNearer * DistanceOf(nearest) < DistanceOf(next) => nearest,
            _ => null,
        };
    }
}
