using VslamEval.Files.Xml;
using VslamEval.Reporting.Comparisons;

namespace VslamEval.Experiments.Batches;

/// <summary>
/// The file <c>batch-run.xml</c>, beside the log of a batch's run. It is written last, so a run that was interrupted
/// has none.
/// </summary>
/// <param name="Key">The <see cref="RunFingerprint"/> of everything that the run was made from.</param>
/// <param name="Variables">The run's place in the sweep, by which a comparison groups and labels it.</param>
internal sealed record BatchMark(string Key, IReadOnlyList<RunVariable> Variables)
{
    /// <summary>The key of a run that could not start. No fingerprint equals it, so that run is tried again.</summary>
    public const string KeyOfFailedStart = "none";

    private const string FileName = "batch-run.xml";

    /// <summary>Returns null if the folder has no mark.</summary>
    public static BatchMark? Load(string logFolder)
    {
        var path = Path.Combine(logFolder, FileName);
        if (!File.Exists(path))
        {
            return null;
        }

        var root = XmlInput.Load(path, "batchRun");
        var key = root.Text("key");
        var variables = root.Children.Select(ReadVariable).ToList();
        return new BatchMark(key, variables);
    }

    /// <summary>Deletes the mark. It is read first, so that someone else's file of that name is refused.</summary>
    public static void Delete(string logFolder)
    {
        if (Load(logFolder) is not null)
        {
            File.Delete(Path.Combine(logFolder, FileName));
        }
    }

    public void Save(string logFolder) => XmlOutput.Save(Path.Combine(logFolder, FileName), Write);

    private static RunVariable ReadVariable(Element variable) =>
        new(variable.Text("name"), variable.OptionalText("value") ?? "");

    private void Write(XmlOutput xml)
    {
        xml.Start("batchRun").Set("version", 1).Set("key", Key);
        foreach (var variable in Variables)
        {
            xml.Start("variable").Set("name", variable.Name).Set("value", variable.Value).End();
        }

        xml.End();
    }
}
