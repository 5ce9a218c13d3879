using System.CommandLine;
using VslamEval.Cli.Options;
using VslamEval.Cli.Printing;
using VslamEval.Datasets.Export;
using VslamEval.Files;

namespace VslamEval.Cli.Commands;

/// <summary><c>vslameval export</c>: writes a sequence in the layout of a public data set.</summary>
internal sealed class ExportCommand
{
    private readonly ExperimentOptions _experiment = new();
    private readonly Option<string> _format = new("--format")
    {
        Description = "euroc, tum or kitti",
        HelpName = "NAME",
        Required = true,
    };
    private readonly Option<string> _output = new("--out")
    {
        Description = "The data set's folder",
        HelpName = "DIR",
        Required = true,
    };

    public static Command Create() => new ExportCommand().Build();

    private Command Build()
    {
        const string Description =
            "Write a sequence in a data set's layout, with settings for ORB-SLAM3, stella_vslam and DSO";
        var command = new Command("export", Description) { _experiment.Source, _format, _output }.With(_experiment.All);
        command.SetAction(RunAsync);
        return command;
    }

    // The work is synchronous, but only an action that returns a task is told of an interruption.
    private Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var format = Arguments.Choice<DatasetFormat>(parsed, _format)!.Value;
        var folder = parsed.GetRequiredValue(_output);

        using var progress = new ProgressLine("exporting", "frames");
        var experiment = _experiment.Read(parsed);
        var warnings = Exporter.Export(experiment, format, folder, progress.Report, cancellation);

        Terminal.Warn(warnings);
        Terminal.Result(
            parsed,
            new ExportResult(Path.GetFullPath(folder), format, warnings),
            $"{folder}: written, with orb_slam3.yaml, stella_vslam.yaml and DSO's camera.txt"
        );
        return Task.CompletedTask;
    }

    /// <summary>What <c>--json</c> prints.</summary>
    private sealed record ExportResult(string Folder, DatasetFormat Format, IReadOnlyList<Warning> Warnings);
}
