namespace VslamEval.Cli;

/// <summary>Written last beside a batch's log: a fingerprint of what the run was made on, and its place in the sweep.</summary>
internal sealed record BatchMark(string Key, IReadOnlyList<(string Name, string Value)> Variables)
{
    private const string FileName = "batch-run.xml";

    public static BatchMark? Load(string logFolder) =>
        Path.Combine(logFolder, FileName) is var path
        && File.Exists(path)
        && XmlInput.Load(path, "batchRun") is var root
            ? new(
                root.Text("key"),
                [.. root.Children.Select(variable => (variable.Text("name"), variable.OptionalText("value") ?? ""))]
            )
            : null;

    public static void Delete(string logFolder)
    {
        if (Load(logFolder) is not null)
        {
            File.Delete(Path.Combine(logFolder, FileName));
        }
    }

    public void Save(string logFolder) => XmlOutput.Save(Path.Combine(logFolder, FileName), xml =>
        {
            xml.Start("batchRun").Set("version", 1).Set("key", Key);
            foreach (var (name, value) in Variables)
            {
                xml.Start("variable").Set("name", name).Set("value", value).End();
            }

            xml.End();
        });
}
