using System.CommandLine;
using VslamEval.Cli.Options;
using VslamEval.Datasets.Estimates;
using VslamEval.Datasets.Estimates.Colmap;
using VslamEval.Datasets.Recorded.Layouts;
using VslamEval.Evaluation.Scoring;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Cli.Commands;

/// <summary>
/// <c>vslameval import</c>, with a subcommand for each format. A layout of recorded images gives a sequence, and
/// another system's output gives a log.
/// </summary>
internal static class ImportCommand
{
    public static Command Create()
    {
        return new Command("import", "Make a sequence from recorded images, or a log from another system's output")
        {
            new ImportRecordingCommand(EurocFolder.Read).Build(
                "euroc",
                "Make a sequence from a EuRoC folder",
                [RecordingOptions.Mono]
            ),
            new ImportRecordingCommand(TumFolder.Read).Build(
                "tum",
                "Make a sequence from a TUM RGB-D or ICL-NUIM folder",
                [RecordingOptions.Camera, .. RecordingOptions.ForDepth]
            ),
            new ImportRecordingCommand(KittiFolder.Read).Build(
                "kitti",
                "Make a sequence from a KITTI odometry folder",
                [RecordingOptions.Times, RecordingOptions.Mono]
            ),
            new ImportRecordingCommand(ImageFolder.Read).Build(
                "images",
                "Make a sequence from a folder of PNG, PGM or JPEG images, or from one of Replica or 7-Scenes",
                [
                    RecordingOptions.Camera,
                    RecordingOptions.Times,
                    RecordingOptions.Frames,
                    RecordingOptions.Right,
                    RecordingOptions.Mono,
                    .. RecordingOptions.ForDepth,
                ]
            ),
            CreateTrajectoryCommand(),
            CreateColmapCommand(),
        };
    }

    private static Command CreateTrajectoryCommand()
    {
        var matchOptions = new MatchOptions();
        var fileOptions = new PoseFileOptions();

        ImportedLog Import(ParseResult parsed, string path, LogTarget target)
        {
            var files = new ScoreRequest(new PoseSource(target.Sequence), fileOptions.Read(parsed, path));
            var request = TartanAirTrial.Settle(matchOptions.AddTo(files, parsed));
            return TrajectoryImport.Import(path, target, (sequence, epoch) =>
                SequenceMatching.Match(request, sequence, epoch)
            );
        }

        return new ImportLogCommand(Import).Build(
            "trajectory",
            "Make a log from a trajectory file in any format",
            [.. matchOptions.All, .. fileOptions.All]
        );
    }

    private static Command CreateColmapCommand()
    {
        var command = new ImportLogCommand((_, path, target) => ColmapImport.Import(path, target));
        return command.Build("colmap", "Make a log with tracks from a COLMAP model, text or binary", formatOptions: []);
    }
}
