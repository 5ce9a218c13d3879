using VslamEval.Evaluation.Clocks;
using VslamEval.Files;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Evaluation.Scoring;

/// <summary>One reading of how two files count their frames, of which at least one has frame numbers.</summary>
/// <remarks>
/// Numbers that start above 0 may count from 1. A file with times and no numbers may have a row for each frame, or may
/// skip frames where its times do. The reading whose first and last frames meet best is taken, unless another explains
/// the error that it leaves.
/// </remarks>
internal sealed record FrameCounting(LoadedFiles Files, Association Association)
{
    /// <summary>Whether the file with times is taken to skip frames in its longer steps.</summary>
    private bool SkipsFrames { get; init; }

    /// <summary>Whether the user has given the shift, so that nothing is assumed of the first number.</summary>
    private bool IsShiftGiven { get; init; }

    /// <summary>Whether the poses show this reading to be better than each other one.</summary>
    private bool IsConfirmed { get; init; }

    private decimal Shift => Association.Correction.Offset;

    /// <summary>
    /// By how many frames the first poses of the two files miss each other, plus the same for the last.
    /// </summary>
    private double EndsApart
    {
        get
        {
            var numbers = Association.Estimate.Timeline.Times;
            var last = Association.Line.TrueSecondsAt(numbers[^1].SecondsSince(numbers[0]));
            return Math.Abs(Association.Line.Start) + Math.Abs(Association.Truth.Duration - last);
        }
    }

    public static FrameCounting Choose(LoadedFiles files, ScoreRequest request)
    {
        var readings = Readings(files, request).OrderBy(reading => reading.EndsApart).ToList();
        var best = readings[0];
        foreach (var other in readings.Skip(1))
        {
            best = ClockTrial.IsExplained(best.Association, other.Association) ? other : best;
        }

        var rejected = readings.Where(reading => !ReferenceEquals(reading, best));
        return best with
        {
            IsConfirmed = rejected.All(other => ClockTrial.IsExplained(other.Association, best.Association)),
        };
    }

    /// <summary>
    /// Says what was assumed, unless equal numbers were paired and nothing speaks for another reading.
    /// </summary>
    public IEnumerable<Warning> Warnings()
    {
        var isPlain = (Shift == 0 || IsShiftGiven) && !SkipsFrames;
        var doEndsMeet = EndsApart == 0;
        var unnumbered = new[] { Files.Truth, Files.Estimate }.FirstOrDefault(file =>
            !file.IsNumbered && file.Poses.Sequence is null
        );
        var areRowsFrames = unnumbered is null || doEndsMeet || ClockCheck.DoMotionsAgree(Association);
        if (isPlain && areRowsFrames && (IsConfirmed || doEndsMeet))
        {
            yield break;
        }

        var numbers = Association.Estimate.Timeline.Times;
        var trueNumbers = Association.Truth.Timeline.Times;
        var message =
            $"{Files.Estimate.Path} has the {NameOfNumbers(Files.Estimate)} {numbers[0]} to {numbers[^1]}, and "
            + $"{Files.Truth.Path} the {NameOfNumbers(Files.Truth)} {trueNumbers[0]} to {trueNumbers[^1]}. "
            + $"The estimate's {numbers[0]} is taken for the truth's {numbers[0].ExactSeconds + Shift:0}"
            + (SkipsFrames ? ", and a longer step between two times for frames that are left out. " : ". ");
        if (IsConfirmed && areRowsFrames)
        {
            message += "The poses fit best so.";
        }
        else if (areRowsFrames)
        {
            message +=
                "The poses do not show whether a file counts from 0 or from 1. --shift-frames says what to add "
                + "to the estimate's numbers.";
        }
        else
        {
            message +=
                $"The motion does not confirm that {unnumbered!.Path} has a row for each frame. "
                + $"If it has not, give the frames' times with {FramePairing.OptionsOfTimes(Files)}.";
        }

        yield return new Warning(FrameNumbers.CountingCode, message);
    }

    private static string NameOfNumbers(LoadedFile file) =>
        file.IsNumbered || file.Poses.Sequence is not null ? "frames" : "rows";

    private static IEnumerable<FrameCounting> Readings(LoadedFiles files, ScoreRequest request)
    {
        foreach (var (trueIndex, truth) in Numberings(files.Truth).Index())
        {
            foreach (var (estimatedIndex, estimate) in Numberings(files.Estimate).Index())
            {
                var paths = new Association(
                    new TruePath(truth),
                    new EstimatedPath(estimate),
                    files.BothHaveOrientations
                )
                {
                    CountsFrames = true,
                };
                var shifts = request.FrameShift is { } given ? [given] : Shifts(files, truth, estimate);
                foreach (var shift in shifts)
                {
                    var association = paths with { Correction = new ClockCorrection(shift, request.TimeFactor) };
                    yield return new FrameCounting(files, association)
                    {
                        SkipsFrames = trueIndex + estimatedIndex > 0,
                        IsShiftGiven = request.FrameShift is not null,
                    };
                }
            }
        }
    }

    /// <summary>The poses by their frame numbers, and by a second set of numbers if their times skip frames.</summary>
    private static IEnumerable<PoseTimeline> Numberings(LoadedFile file)
    {
        var timeline = file.Timeline;
        if (file.IsNumbered)
        {
            yield return timeline;
            yield break;
        }

        var firstFrame = file.Poses.Sequence?.Frames[0].Index ?? 0;
        var byRow = FrameClock.Count(firstFrame, timeline.Count);
        yield return timeline.WithTimes(byRow);

        if (
            file.IsTimed
            && file.Poses.Sequence is null
            && NumbersByPeriod(timeline) is { } byPeriod
            && byPeriod[^1] != byRow[^1]
        )
        {
            yield return timeline.WithTimes(byPeriod);
        }
    }

    /// <summary>Counts a frame for each usual step of the times. Null if that gives too many to be frames.</summary>
    private static Timestamp[]? NumbersByPeriod(PoseTimeline timeline)
    {
        var numbers = new Timestamp[timeline.Count];
        var frame = 0.0;
        for (var i = 1; i < numbers.Length; i++)
        {
            frame += Math.Max(1, Math.Round(timeline.Times[i].SecondsSince(timeline.Times[i - 1]) / timeline.Period));
            if (frame > int.MaxValue)
            {
                return null;
            }

            numbers[i] = FrameClock.InstantOf((long)frame);
        }

        return numbers;
    }

    /// <summary>What may have to be added to the estimate's numbers, with the likeliest first.</summary>
    private static IEnumerable<int> Shifts(LoadedFiles files, PoseTimeline truth, PoseTimeline estimate)
    {
        var firstTrue = (int)truth.Times[0].ExactSeconds;
        var firstEstimated = (int)estimate.Times[0].ExactSeconds;
        var shifts = new List<int> { 0 };
        if (files.Estimate.IsNumbered && firstEstimated > 0 && (firstTrue == 0 || !files.Truth.IsNumbered))
        {
            shifts.Add(-1);
        }

        if (files.Truth.IsNumbered && firstTrue > 0 && (firstEstimated == 0 || !files.Estimate.IsNumbered))
        {
            shifts.Add(1);
        }

        // A sequence may start at a later frame, from which a system then counts.
        if (files.Truth.Poses.Sequence is not null && firstEstimated < firstTrue)
        {
            shifts.Add(firstTrue);
        }

        return shifts.Distinct();
    }
}
