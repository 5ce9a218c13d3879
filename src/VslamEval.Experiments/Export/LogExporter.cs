using VslamEval.Files;
using VslamEval.Results.Summaries;

namespace VslamEval.Experiments.Export;

/// <summary>What a log can be exported as. The names are the values of <c>--format</c>.</summary>
internal enum LogFormat
{
    Tum,
    Kitti,
    Csv,
    Ply,
}

/// <summary>The result of <c>export LOG</c>.</summary>
/// <param name="Folder">The absolute path of the files' folder.</param>
/// <param name="Format">Their format.</param>
/// <param name="Files">Their names within it.</param>
/// <param name="Protocol">That of the log's evaluation.</param>
/// <param name="Evaluated">Whether the log had to be evaluated first.</param>
/// <param name="Evo">For trajectories with a truth, the command that gives the summary's ATE in that folder.</param>
/// <param name="Warnings">Those of the export, and then those of the evaluation.</param>
internal sealed record LogExportResult(
    string Folder,
    LogFormat Format,
    IReadOnlyList<string> Files,
    ProtocolInfo Protocol,
    bool Evaluated,
    string? Evo,
    IReadOnlyList<Warning> Warnings
);

/// <summary>Writes what a log's evaluation has found in the formats of other tools.</summary>
internal static class LogExporter
{
    public static LogExportResult Export(
        StoredEvaluation evaluation,
        LogFormat format,
        string folder,
        CancellationToken cancellation
    )
    {
        using var output = new OutputFolder(folder);
        List<Warning> warnings = [.. evaluation.Warnings];
        string? evoCommand = null;
        string lastFile;
        switch (format)
        {
            case LogFormat.Csv:
                CsvExport.Write(evaluation, output, warnings.Add, cancellation);
                lastFile = CsvExport.MainFile;
                break;
            case LogFormat.Ply:
                PlyExport.Write(evaluation, output);
                lastFile = PlyExport.MainFile;
                break;
            default:
                evoCommand = new TrajectoryExport(evaluation, format, output, warnings.Add).Write(cancellation);
                lastFile = PoseFileWriter.EstimateFile;
                break;
        }

        cancellation.ThrowIfCancellationRequested();
        string[] files = [.. Paths.FilesBelow(output.Draft).Order(StringComparer.Ordinal)];
        warnings.AddRange(output.Publish(lastFile));
        return new LogExportResult(
            Path.GetFullPath(folder),
            format,
            files,
            evaluation.Summary.Protocol,
            evaluation.IsNew,
            evoCommand,
            [.. warnings, .. evaluation.Summary.Warnings]
        );
    }
}
