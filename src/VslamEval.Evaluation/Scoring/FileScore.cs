using VslamEval.Evaluation.Clocks;
using VslamEval.Evaluation.Conventions;
using VslamEval.Evaluation.Trajectories;
using VslamEval.Files;
using VslamEval.Results.Summaries;
using VslamEval.Trajectories;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Evaluation.Scoring;

/// <summary>The score of one trajectory file against another, which is the work of the command <c>score</c>.</summary>
/// <param name="Summary">What <c>score</c> prints.</param>
/// <param name="Score">The aligned poses behind it.</param>
/// <param name="Coverage">How much of the truth they cover.</param>
internal sealed record FileScore(ScoreSummary Summary, TrajectoryScore Score, Coverage Coverage)
{
    /// <summary>Loads the files, matches their poses, aligns those, measures the errors, and reports.</summary>
    /// <param name="request">The two files, and how to score them.</param>
    /// <param name="imported">The file from which the estimate, a log, has just been made.</param>
    /// <exception cref="InputException">A file is wrong, or the two do not belong together.</exception>
    public static FileScore Of(ScoreRequest request, CorrectedFile? imported = null)
    {
        var files = LoadedFiles.Load(request);
        var pairing = Pairing.Of(files, request);
        var matched = MatchedPoses.Match(pairing, request);
        var checkingClocks = Task.Run(new PairingAdvice(files, pairing.Association, request).FindWarning);

        var protocol = request.Protocol.SettledFor(files.Estimate.Poses.Scale);
        var origins = new PoseOrigins(
            PoseOrigin.OfTruth(request.Truth, files.Truth.Poses),
            PoseOrigin.OfEstimate(request.Estimate, files.Estimate.Poses, imported),
            files.EitherHasTimes
        );
        var aligned = new AlignedTrajectory(matched.Samples, protocol, origins.HaveOrientations);

        var run = matched.RunOf(aligned);
        var score = new TrajectoryScore(aligned, run);

        var clockWarning = checkingClocks.GetAwaiter().GetResult();
        var summary = new ScoreSummary
        {
            OracleAssisted = files.Estimate.Poses.Warnings.Exists(warning => warning.Code == "oracle-assisted"),
            Trajectory = score.Metrics,
            Protocol = DescribeProtocol(request, protocol, pairing),
            Warnings =
            [
                .. files.Truth.Poses.Warnings,
                .. files.Estimate.Poses.Warnings,
                .. pairing.Warnings,
                .. matched.Warnings(clockWarning),
                .. TrajectoryWarnings.Of(score, origins with { IsClockAtFault = clockWarning is not null }),
            ],
        };
        return new FileScore(summary, score, run.Coverage);
    }

    /// <summary>The warnings from scoring a log against its sequence. There are none if no pose has a truth.</summary>
    public static IEnumerable<Warning> WarningsOf(string sequence, string log, CorrectedFile? imported)
    {
        try
        {
            var request = new ScoreRequest(new PoseSource(sequence), new PoseSource(log));

            // The import has checked the clock of the file itself, and has named its own options.
            return Of(request, imported).Summary.Warnings.Where(warning => !ClockFault.IsReportedBy(warning));
        }
        catch (InputException)
        {
            return [];
        }
    }

    /// <summary>Writes the errors and the positions of the scored poses as a data file.</summary>
    public void SaveData(string path) => TrajectoryDataFile.SaveScoredSamples(path, Score, Coverage);

    /// <summary>Writes the whole true path as a data file, also where the estimate has no pose.</summary>
    public void SaveTruePath(string path) => TruePathFile.Save(path, Score.Trajectory.Samples);

    private static ScoreProtocolInfo DescribeProtocol(ScoreRequest request, Protocol settled, Pairing pairing)
    {
        var files = pairing.Files;
        var measuring = settled.ToInfo(request.Estimate.Correction);
        var matchingOfTimes = request.Interpolate ? "interpolated" : "nearest";
        var matchingOfFrames = files.EitherIsNumbered ? "frames" : "rows";
        var usesTolerance = files.BothHaveTimes && !request.Interpolate;
        return new ScoreProtocolInfo(
            measuring.Alignment,
            measuring.AlignFirst,
            measuring.RpeStep,
            measuring.RpeUnit,
            measuring.Correction
        )
        {
            Up = measuring.Up,
            KeepStart = measuring.KeepStart,
            Matching = files.BothHaveTimes ? matchingOfTimes : matchingOfFrames,
            Tolerance = usesTolerance ? request.Tolerance : null,
            Offset = pairing.Offset,
            OffsetEstimated = request.EstimatesOffset,
            TimeFactor = request.TimeFactor,
            FrameShift = files.BothHaveTimes ? request.FrameShift ?? 0 : (int)pairing.Association.Correction.Offset,
            Truth = files.Truth.ToInfo(),
            Estimate = files.Estimate.ToInfo(),
        };
    }
}
