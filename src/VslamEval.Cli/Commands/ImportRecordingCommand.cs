using System.CommandLine;
using VslamEval.Cli.Options;
using VslamEval.Cli.Printing;
using VslamEval.Datasets.Recorded;
using VslamEval.Files;

namespace VslamEval.Cli.Commands;

/// <summary>A subcommand of <c>import</c> that makes a sequence from one layout of recorded images.</summary>
/// <param name="readLayout">Reads a folder in that layout.</param>
internal sealed class ImportRecordingCommand(Func<string, ImportOptions, Recording> readLayout)
{
    private readonly Argument<string> _source = new("DIR") { Description = "The recording's folder" };
    private readonly Option<string> _output = new("--out")
    {
        Description = "The sequence's folder",
        HelpName = "SEQUENCE",
        Required = true,
    };
    private readonly Option<string> _truth = new("--truth")
    {
        Description =
            "The true trajectory, or a folder with a pose for each frame, if it is not where the data set keeps it",
        HelpName = "FILE",
    };
    private readonly PoseFileOptions _truthOptions = new("--truth-", "The true poses");

    public Command Build(string name, string description, Option[] layoutOptions)
    {
        var command = new Command(name, description) { _source, _output, _truth }.With(
            layoutOptions,
            RecordingOptions.ForAll,
            _truthOptions.All
        );
        command.SetAction(RunAsync);
        return command;
    }

    private static void Print(ParseResult parsed, ImportedSequence imported)
    {
        var sequence = imported.Sequence;
        var result = new ImportResult(
            Sequence: Path.GetFullPath(sequence.Folder),
            Frames: sequence.Frames.Count,
            TruePoses: sequence.TruePoses().Count(),
            imported.DepthFrames,
            imported.DepthScale,
            imported.Warnings
        );

        var camera = sequence.Camera;
        var kind = camera.IsStereo ? "stereo" : "mono";
        var text =
            $"{sequence.Folder}: {result.Frames} {kind} frames of {camera.Width}x{camera.Height}, "
            + $"{result.TruePoses} with a true {(sequence.HasTrueOrientations ? "pose" : "position")}";
        if (result.DepthScale is { } scale)
        {
            text += $", {result.DepthFrames} with depth at {Number.Format(scale)} to a metre";
        }

        Terminal.Warn(imported.Warnings);
        Terminal.Result(parsed, result, text);
    }

    // The work is synchronous, but only an action that returns a task is told of an interruption.
    private Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var sourceFolder = parsed.GetRequiredValue(_source);
        if (!Directory.Exists(sourceFolder))
        {
            throw new Place(sourceFolder).Error("no such folder. Check the path.");
        }

        var recording = readLayout(sourceFolder, RecordingOptions.Read(parsed));
        var truthFile = parsed.GetValue(_truth) ?? recording.TruthFile;
        var truth = truthFile is null ? null : _truthOptions.Read(parsed, truthFile);

        using var progress = new ProgressLine("importing", "frames");
        var import = new RecordingImport(recording, sourceFolder, truth);
        var imported = import.Save(parsed.GetRequiredValue(_output), progress.Report, cancellation);

        Print(parsed, imported);
        return Task.CompletedTask;
    }

    /// <summary>What <c>--json</c> prints.</summary>
    private sealed record ImportResult(
        string Sequence,
        int Frames,
        int TruePoses,
        int DepthFrames,
        double? DepthScale,
        IReadOnlyList<Warning> Warnings
    );
}
