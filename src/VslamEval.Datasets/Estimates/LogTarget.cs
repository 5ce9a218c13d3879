using VslamEval.Files;

namespace VslamEval.Datasets.Estimates;

/// <summary>What the user says about the log that is made from another system's output.</summary>
/// <param name="Sequence">The sequence that the system ran on.</param>
/// <param name="Folder">The log's folder.</param>
/// <param name="System">The system's name in reports; null to leave it to the importer.</param>
/// <param name="Scale">Whether the system's lengths are metres; null to leave it to the importer.</param>
internal sealed record LogTarget(string Sequence, string Folder, string? System, MapScale? Scale)
{
    /// <summary>Starts the log, and stores the import's warnings in it, so that its evaluation repeats them.</summary>
    public LogWriter CreateLog(
        SequenceReader reader,
        string defaultSystem,
        MapScale? defaultScale,
        IEnumerable<Warning> warnings
    )
    {
        var log = LogWriter.Create(Folder, System ?? defaultSystem, reader, Scale ?? defaultScale);
        log.IsLive = false;
        foreach (var warning in warnings)
        {
            log.StoreWarning(warning);
        }

        return log;
    }
}
