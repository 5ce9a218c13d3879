using System.CommandLine;
using System.Text.Json.Nodes;
using VslamEval.Datasets;
using VslamEval.Evaluation;

namespace VslamEval.Cli;

internal static class ImportCommand
{
    private static readonly Option<string> CameraOption = new("--camera")
    {
        Description = "A camera file, or a name from `vslameval list cameras`",
        HelpName = "CAMERA",
    };
    private static readonly Option<string> Times = new("--times")
    {
        Description = "A file with a time for each image",
        HelpName = "FILE",
    };
    private static readonly Option<string> Right = new("--right")
    {
        Description = "The folder of the right images; without it, a stereo pair stands side by side",
        HelpName = "DIR",
    };
    private static readonly Option<bool> Mono = new("--mono") { Description = "Keep the left camera alone, as it is" };

    public static Command Create() =>
        new("import", "Make a sequence from recorded images, or a log from another system's output")
        {
            Recorded("euroc", "An EuRoC folder to a sequence", EurocFolder.Read, Mono),
            Recorded("tum", "A TUM RGB-D folder's colour images to a sequence", PlainFolders.ReadTum, CameraOption),
            Recorded("kitti", "A KITTI odometry folder to a sequence", KittiFolder.Read, Times, Mono),
            Recorded(
                "images",
                "A folder of PNG, PGM or JPEG images to a sequence",
                PlainFolders.ReadImages,
                CameraOption,
                Times,
                Right,
                Mono
            ),
            Trajectory(),
            Result("colmap", "A COLMAP model, text or binary, to a log with its tracks", [], (_, path, target) =>
                ColmapImport.Import(path, target)
            ),
        };

    private static Command Recorded(
        string name,
        string description,
        Func<string, ImportOptions, Recording> read,
        params Option[] own
    )
    {
        var source = new Argument<string>("DIR");
        var output = new Option<string>("--out")
        {
            Description = "The sequence's folder",
            HelpName = "SEQUENCE",
            Required = true,
        };
        var truth = new Option<string>("--truth")
        {
            Description = "The true trajectory, if it is not where the data set keeps it",
            HelpName = "FILE",
        };
        var truthFile = new PoseFileOptions("--truth-", "The true poses");
        var command = new Command(name, description) { source, output, truth }.With(own, truthFile.All);
        command.SetAction(
            (parsed, cancellation) =>
            {
                var folder =
                    parsed.GetRequiredValue(source) is var path && Directory.Exists(path)
                        ? path
                        : throw new Place(path).Error("no such folder. Check the path.");
                var recording = read(
                    folder,
                    new()
                    {
                        Camera = parsed.GetValue(CameraOption) is { } camera
                            ? CameraXml.Read(XmlInput.Load(Repository.Open().Find(ItemKind.Camera, camera), "camera"))
                            : null,
                        Times = parsed.GetValue(Times),
                        Right = parsed.GetValue(Right),
                        Mono = parsed.GetValue(Mono),
                    }
                );
                recording = recording with
                {
                    Truth = (parsed.GetValue(truth) ?? recording.Truth?.Path) is { } file
                        ? truthFile.Read(parsed, file)
                        : null,
                };
                using var progress = new ProgressLine("importing", "frames");
                var sequence = recording.Save(folder, parsed.GetRequiredValue(output), progress.Report, cancellation);
                var withTruth = sequence.TruePoses().Count();
                Terminal.Warn(recording.Warnings);
                Terminal.Result(
                    parsed,
                    new JsonObject
                    {
                        ["sequence"] = Path.GetFullPath(sequence.Folder),
                        ["frames"] = sequence.Frames.Count,
                        ["truePoses"] = withTruth,
                        ["warnings"] = Warning.ToJson(recording.Warnings),
                    },
                    $"{sequence.Folder}: {sequence.Frames.Count} {(sequence.Camera.IsStereo ? "stereo" : "mono")} frames of {sequence.Camera.Width}x{sequence.Camera.Height}, {withTruth} with a true pose"
                );
                return Task.CompletedTask;
            }
        );
        return command;
    }

    private static Command Trajectory()
    {
        var (file, matching) = (new PoseFileOptions(), new MatchOptions());
        return Result(
            "trajectory",
            "A TUM, KITTI or EuRoC trajectory to a log",
            [.. matching.All, .. file.All],
            (parsed, path, target) =>
            {
                var (offset, tolerance, singleMap) = matching.Read(parsed);
                return TrajectoryImport.Import(file.Read(parsed, path), target, offset, tolerance, singleMap);
            }
        );
    }

    private static Command Result(
        string name,
        string description,
        Option[] own,
        Func<ParseResult, string, LogTarget, ImportedLog> import
    )
    {
        var source = new Argument<string>("PATH");
        var sequence = new Option<string>("--sequence")
        {
            Description = "The sequence that the system ran on",
            HelpName = "SEQUENCE",
            Required = true,
        };
        var output = new Option<string>("--out")
        {
            Description = "The log's folder",
            HelpName = "LOG",
            Required = true,
        };
        var system = new Option<string>("--system") { Description = "The system's name in reports", HelpName = "NAME" };
        var scale = new Option<string>("--scale")
        {
            Description = "metric or unknown [default: metric for a trajectory on a stereo sequence]",
            HelpName = "KIND",
        };
        var command = new Command(name, description) { source, sequence, output, system, scale }.With(own);
        command.SetAction(parsed =>
        {
            var target = new LogTarget(
                parsed.GetRequiredValue(sequence),
                parsed.GetRequiredValue(output),
                parsed.GetValue(system),
                Arguments.Choice<MapScale>(parsed, scale)
            );
            var log = import(parsed, parsed.GetRequiredValue(source), target);

            // What evaluation would say of the poses is of most use now, while the file is at hand.
            var warnings = log
                .Warnings.Union(FileScore.WarningsOf(Experiment.Load(target.Sequence).Sequence, target.Folder))
                .ToList();
            Terminal.Warn(warnings);
            Terminal.Result(
                parsed,
                new JsonObject
                {
                    ["log"] = Path.GetFullPath(target.Folder),
                    ["poses"] = log.Poses,
                    ["frames"] = log.Frames,
                    ["features"] = log.Features,
                    ["warnings"] = Warning.ToJson(warnings),
                },
                $"{target.Folder}: poses for {log.Poses} of {log.Frames} frames"
                    + (log.Features > 0 ? $", {log.Features} features" : "")
            );
        });
        return command;
    }
}
