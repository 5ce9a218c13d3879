using VslamEval.Evaluation.Alignment;
using VslamEval.Evaluation.Trajectories;
using VslamEval.Evaluation.Truth;
using VslamEval.Files;
using VslamEval.Steps;

namespace VslamEval.Experiments.Export;

/// <summary>Writes a log's poses and their truth, so that another tool measures what the evaluation measured.</summary>
/// <remarks>
/// The main pair of files has the poses in the system's own world frame. A file cannot say that this frame changes, so
/// it has one map only, and each map of several has a subfolder. Another subfolder has all scored poses after our own
/// alignment, for the protocols that other tools lack. The final poses repeat all this in a subfolder of their own.
/// </remarks>
internal sealed class TrajectoryExport(
    StoredEvaluation evaluation,
    LogFormat format,
    OutputFolder output,
    Action<Warning> warn
)
{
    private const string AlignedFolder = "aligned/";
    private const string FinalFolder = "final/";

    private readonly PoseFileWriter _writer = new(format, output);

    private readonly TrueTrajectory _truth = TrueTrajectory.Load(
        evaluation.PathOf(ResultFiles.TrueTrajectory),
        evaluation.Sequence
    );

    private readonly LoggedPoses _logged = new(
        evaluation.Sequence,
        evaluation.Corrections.Correction,
        evaluation.Corrections.FrameShift
    );

    /// <summary>Returns the command of evo that gives the summary's ATE, or null if there is none.</summary>
    public string? Write(CancellationToken cancellation)
    {
        using var log = LogReader.Open(evaluation.LogFile).WithoutLandmarks();
        var live = _logged.ReadLive(log.ReadFrames());
        var final = _logged.ReadFinal(log, live);
        cancellation.ThrowIfCancellationRequested();

        // A system may log nothing but its optimised poses.
        var hasLivePoses = live.Exists(pose => pose.WorldFromCamera is not null);
        if (!hasLivePoses && !final.Exists(pose => pose.WorldFromCamera is not null))
        {
            throw new Place(evaluation.LogFile).Error("this log has no pose to export. Run its system again.");
        }

        WarnOfCorrections();
        if (final.Count > 0)
        {
            WritePoses(final, FinalFolder);
        }

        if (!hasLivePoses)
        {
            warn(
                new Warning("final-poses", $"The log has final poses only, so {PoseFileWriter.EstimateFile} has those.")
            );
        }

        return EvoCommand(WritePoses(hasLivePoses ? live : final, subfolder: ""));
    }

    private AlignedTrajectory WritePoses(List<LoggedPose> poses, string subfolder)
    {
        var samples = _logged.Sample(_truth, poses);
        var trajectory = new AlignedTrajectory(samples, evaluation.Protocol, evaluation.Sequence.HasTrueOrientations);
        var maps = poses
            .Where(pose => pose.WorldFromCamera is not null && SecondsOf(pose.Frame) > trajectory.StartSeconds)
            .ToLookup(pose => pose.Map);
        var mainMap = trajectory.LargestMap?.Id ?? maps.MaxBy(map => map.Count())?.Key ?? 0;

        var estimates = maps[mainMap].ToDictionary(pose => pose.Frame, pose => pose.WorldFromCamera);
        var frames = poses.ConvertAll(pose => FrameOf(pose.Frame, estimates.GetValueOrDefault(pose.Frame)));
        _writer.Write(subfolder, frames);
        WarnOfUnpairedFrames(frames, subfolder);

        if (maps.Count > 1)
        {
            foreach (var map in maps)
            {
                var framesOfMap = map.Select(pose => FrameOf(pose.Frame, pose.WorldFromCamera));
                _writer.Write($"{subfolder}map-{map.Key}/", [.. framesOfMap]);
            }

            WarnOfSeveralMaps(maps.Count, mainMap, subfolder);
        }

        if (trajectory.ScoredCount > 0)
        {
            var aligned = samples.Select((sample, i) => FrameOf(sample.Frame, AlignedPose(trajectory, i)));
            _writer.Write(subfolder + AlignedFolder, [.. aligned]);
        }

        return trajectory;
    }

    private static Pose? AlignedPose(AlignedTrajectory trajectory, int sample) =>
        trajectory.IsScored(sample)
            ? new Pose(trajectory.AlignedOrientationAt(sample), trajectory.AlignedPositionAt(sample))
            : null;

    private ExportedFrame FrameOf(int frame, Pose? estimate) =>
        new(evaluation.Sequence.Frame(frame).Time, _truth[frame], estimate);

    private double SecondsOf(int frame) =>
        evaluation.Sequence.Frame(frame).Time.SecondsSince(evaluation.Sequence.Frames[0].Time);

    /// <summary>
    /// evo aligns the poses itself where it can do that as we did. Otherwise it gets the aligned ones.
    /// </summary>
    private string? EvoCommand(AlignedTrajectory trajectory)
    {
        if (trajectory.ScoredCount == 0)
        {
            return null;
        }

        var option = trajectory.Mode switch
        {
            AlignmentMode.None => "",
            AlignmentMode.Origin => " --align_origin",
            AlignmentMode.Se3 => " -a",
            AlignmentMode.Sim3 => " -as",
            _ => null,
        };
        var isPlainFit =
            trajectory is { MapCount: 1, Protocol.AlignFirst: null }
            && trajectory.Maps[0].Alignment.Shape is PathShape.General or PathShape.Thin;
        var evoAligns = option is not null && isPlainFit;
        var folder = evoAligns ? "" : AlignedFolder;
        var files = $"{folder}{PoseFileWriter.TruthFile} {folder}{PoseFileWriter.EstimateFile}";
        return $"evo_ape {format.ToString().ToLowerInvariant()} {files}{(evoAligns ? option : "")}";
    }

    private void WarnOfCorrections()
    {
        var (correction, frameShift) = evaluation.Corrections;
        var options = $"{correction.ToOptions()} {(frameShift == 0 ? "" : $"--shift-frames {frameShift}")}".Trim();
        if (options.Length > 0)
        {
            var message = $"The log was evaluated with {options}, so its poses are exported with that applied.";
            warn(new Warning("corrected-poses", message));
        }
    }

    private void WarnOfSeveralMaps(int mapCount, int mainMap, string subfolder) =>
        warn(
            new Warning(
                "several-maps",
                $"The poses lie in {mapCount} maps, each with its own world frame, so {subfolder}"
                    + $"{PoseFileWriter.EstimateFile} has only the largest, map {mainMap}. Each has a folder "
                    + $"{subfolder}map-N, and {subfolder}{AlignedFolder} has all that are scored, after alignment."
            )
        );

    private void WarnOfUnpairedFrames(List<ExportedFrame> frames, string subfolder)
    {
        var hasTruth = frames.Exists(frame => frame.Truth is not null);
        var unpaired = frames.Count(frame => frame.Estimate is null || (hasTruth && frame.Truth is null));
        if (format == LogFormat.Kitti && unpaired > 0)
        {
            warn(
                new Warning(
                    "frames-left-out",
                    $"{unpaired} of the {frames.Count} frames lack a pose, and are left out of both files, so that "
                        + $"their rows stay paired. {subfolder}{PoseFileWriter.TimesFile} has the time of each row."
                )
            );
        }
    }
}
