using System.CommandLine;
using VslamEval.Cli.Options;
using VslamEval.Cli.Printing;
using VslamEval.Datasets.Estimates;
using VslamEval.Evaluation.Scoring;
using VslamEval.Files;

namespace VslamEval.Cli.Commands;

/// <summary>A subcommand of <c>import</c> that makes a log from one format of another system's output.</summary>
/// <param name="import">Reads the format's own options, and imports the output at a path.</param>
internal sealed class ImportLogCommand(Func<ParseResult, string, LogTarget, ImportedLog> import)
{
    private readonly Argument<string> _source = new("PATH")
    {
        Description = "The file or folder that the system wrote",
    };
    private readonly Option<string> _sequence = new("--sequence")
    {
        Description = "The sequence that the system ran on",
        HelpName = "SEQUENCE",
        Required = true,
    };
    private readonly Option<string> _output = new("--out")
    {
        Description = "The log's folder",
        HelpName = "LOG",
        Required = true,
    };
    private readonly Option<string> _system = new("--system")
    {
        Description = "The system's name in reports",
        HelpName = "NAME",
    };
    private readonly Option<string> _scale = new("--scale")
    {
        Description = "The scale: metric or unknown [default: metric for a trajectory with stereo or depth]",
        HelpName = "KIND",
    };

    public Command Build(string name, string description, Option[] formatOptions)
    {
        var command = new Command(name, description) { _source, _sequence, _output, _system, _scale };
        command.SetAction(Run);
        return command.With(formatOptions);
    }

    private static void Print(ParseResult parsed, string folder, ImportedLog log, List<Warning> warnings)
    {
        var result = new ImportResult(
            Path.GetFullPath(folder),
            log.Poses,
            log.Frames,
            log.Features,
            log.Offset,
            warnings
        );
        var features = log.Features > 0 ? $", {log.Features} features" : "";

        MatchOptions.NoteOffset(parsed, log.Offset);
        Terminal.Warn(warnings);
        Terminal.Result(parsed, result, $"{folder}: poses for {log.Poses} of {log.Frames} frames{features}");
    }

    private void Run(ParseResult parsed)
    {
        var target = new LogTarget(
            Sequence: parsed.GetRequiredValue(_sequence),
            Folder: parsed.GetRequiredValue(_output),
            System: parsed.GetValue(_system),
            Scale: Arguments.Choice<MapScale>(parsed, _scale)
        );
        var log = import(parsed, parsed.GetRequiredValue(_source), target);

        // What evaluation would say of the poses is of most use now, while the user has the file at hand.
        var sequenceFolder = Experiment.Load(target.Sequence).Sequence;
        var warningsOfScore = FileScore.WarningsOf(sequenceFolder, target.Folder, log.File);
        Print(parsed, target.Folder, log, [.. log.Warnings.Union(warningsOfScore)]);
    }

    /// <summary>What <c>--json</c> prints.</summary>
    private sealed record ImportResult(
        string Log,
        int Poses,
        int Frames,
        int Features,
        decimal? Offset,
        IReadOnlyList<Warning> Warnings
    );
}
