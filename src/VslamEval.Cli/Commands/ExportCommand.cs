using System.CommandLine;
using VslamEval.Cli.Options;
using VslamEval.Cli.Printing;
using VslamEval.Datasets.Export;
using VslamEval.Experiments.Export;
using VslamEval.Files;
using VslamEval.Files.Xml;
using VslamEval.Reporting.Formatting;
using VslamEval.Sequences;

namespace VslamEval.Cli.Commands;

/// <summary>
/// <c>vslameval export</c>: writes a sequence in the layout of a public data set, or a log's results for other tools.
/// </summary>
internal sealed class ExportCommand
{
    private readonly ExperimentOptions _experiment = new()
    {
        Source = new("EXPERIMENT|SEQUENCE|LOG") { Description = "An experiment file, a sequence's folder, or a log" },
    };
    private readonly Option<string> _format = new("--format")
    {
        Description = "For a sequence euroc, tum or kitti; for a log tum, kitti, csv or ply",
        HelpName = "NAME",
        Required = true,
    };
    private readonly Option<string> _output = new("--out")
    {
        Description = "The folder for the files",
        HelpName = "DIR",
        Required = true,
    };

    private readonly Option<string> _sequence = new("--sequence")
    {
        Description = "A log's sequence, if it is no longer where the log says",
        HelpName = "DIR",
    };

    public static Command Create() => new ExportCommand().Build();

    /// <summary>A folder that holds both a sequence and a log counts as the sequence.</summary>
    private static bool IsLog(string path) =>
        Directory.Exists(path)
            ? File.Exists(Path.Combine(path, LogReader.FileName)) && !File.Exists(Path.Combine(path, Sequence.FileName))
            : File.Exists(path) && XmlInput.RootOf(path)?.Name == LogReader.RootName;

    private static string Describe(LogExportResult result, string folder)
    {
        var names = result.Files.Select(file => file.Contains('/') ? file[..(file.IndexOf('/') + 1)] : file);
        var text = $"{folder}: {string.Join(", ", names.Distinct())}";
        if (result.Evo is not null)
        {
            return $"{text}\nthe summary's ATE, in that folder: {result.Evo}";
        }

        return result.Format == LogFormat.Csv ? $"{text}\nposes after {ProtocolText.Alignment(result.Protocol)}" : text;
    }

    private Command Build()
    {
        const string Description =
            "Write a sequence in a data set's layout, or a log's poses, tables or map for evo, pandas and viewers";
        var command = new Command("export", Description) { _experiment.Source, _format, _output, _sequence }.With(
            _experiment.All
        );
        command.SetAction(RunAsync);
        return command;
    }

    private async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var source = parsed.GetRequiredValue(_experiment.Source);
        var isFormatOfLog = parsed.GetValue(_format)?.ToLowerInvariant() is "csv" or "ply";
        if (IsLog(source) || isFormatOfLog || parsed.GetValue(_sequence) is not null)
        {
            await ExportLogAsync(parsed, source, cancellation);
        }
        else
        {
            ExportSequence(parsed, cancellation);
        }
    }

    private async Task ExportLogAsync(ParseResult parsed, string log, CancellationToken cancellation)
    {
        var format = Arguments.Choice<LogFormat>(parsed, _format)!.Value;
        var folder = parsed.GetRequiredValue(_output);
        if (_experiment.All.FirstOrDefault(option => parsed.GetResult(option) is not null) is { } ofImages)
        {
            throw new InputException($"{ofImages.Name} changes a sequence's images, and a log has none. Leave it out.");
        }

        var evaluation = await StoredEvaluation.OpenAsync(log, parsed.GetValue(_sequence), cancellation);
        var result = LogExporter.Export(evaluation, format, folder, cancellation);
        Terminal.Warn(result.Warnings);
        Terminal.Result(parsed, result, Describe(result, folder));
    }

    private void ExportSequence(ParseResult parsed, CancellationToken cancellation)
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
    }

    /// <summary>What <c>--json</c> prints.</summary>
    private sealed record ExportResult(string Folder, DatasetFormat Format, IReadOnlyList<Warning> Warnings);
}
