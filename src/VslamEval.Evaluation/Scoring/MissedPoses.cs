using VslamEval.Files;
using VslamEval.Trajectories;

namespace VslamEval.Evaluation.Scoring;

/// <summary>Counts the estimated poses that have no true one within the tolerance, by the reason.</summary>
internal sealed class MissedPoses
{
    private Timestamp _gapStart;
    private Timestamp _gapEnd;

    /// <summary>Those before the truth's first pose, or after its last.</summary>
    public int BeyondEnds { get; private set; }

    /// <summary>Those where the truth pauses for longer than is interpolated across.</summary>
    public int InGaps { get; private set; }

    /// <summary>Those between two true poses, to which interpolation would give a truth.</summary>
    public int BetweenStamps { get; private set; }

    public static MissedPoses Of(Pairing pairing)
    {
        var truth = pairing.Truth.Tracked;
        var longestStep = TimeMatching.MaxGapInPeriods * truth.Period;
        var misses = new MissedPoses();
        var next = 0;
        foreach (var time in pairing.Estimate.Tracked.Times)
        {
            while (next < truth.Count && truth.Times[next].Nanoseconds < time.Nanoseconds)
            {
                next++;
            }

            var before = truth.Times[Math.Max(next - 1, 0)];
            var after = truth.Times[Math.Min(next, truth.Count - 1)];
            var distance = Math.Min(Math.Abs(time.SecondsSince(before)), Math.Abs(time.SecondsSince(after)));
            if (distance > pairing.Tolerance)
            {
                misses.Add(before, after, longestStep);
            }
        }

        return misses;
    }

    /// <summary>A sentence for each reason that holds for any pose.</summary>
    public string Describe(bool advisesInterpolation)
    {
        var sentences = new List<string>();
        if (InGaps > 0)
        {
            var seconds = Number.Format(Math.Round(_gapEnd.SecondsSince(_gapStart), digits: 3));
            sentences.Add(
                $"{InGaps} lie in gaps of the truth, of which the longest lasts {seconds} s, "
                    + $"from {_gapStart} to {_gapEnd} s."
            );
        }

        if (BeyondEnds > 0)
        {
            sentences.Add($"{BeyondEnds} lie before the truth starts or after it ends.");
        }

        if (BetweenStamps > 0 && advisesInterpolation)
        {
            sentences.Add($"{BetweenStamps} lie between its stamps, and --interpolate gives those a truth.");
        }

        return string.Join(' ', sentences);
    }

    private void Add(Timestamp before, Timestamp after, double longestStep)
    {
        var step = after.SecondsSince(before);
        if (step == 0)
        {
            BeyondEnds++;
        }
        else if (step <= longestStep)
        {
            BetweenStamps++;
        }
        else
        {
            InGaps++;
            if (step > _gapEnd.SecondsSince(_gapStart))
            {
                _gapStart = before;
                _gapEnd = after;
            }
        }
    }
}
