namespace VslamEval;

/// <summary>What a step last ran on and made, by content hash. It decides what may be skipped, and which files are ours to replace.</summary>
internal sealed record StepRecord(
    string Name,
    string Settings,
    IReadOnlyDictionary<string, string> Inputs,
    IReadOnlyDictionary<string, string> Outputs,
    IReadOnlyList<Warning> Warnings
)
{
    public static List<StepRecord> LoadAll(string evaluationFolder)
    {
        var path = Path.Combine(evaluationFolder, LogFolder.StepRecords);
        return !File.Exists(path)
            ? []
            :
            [
                .. XmlInput
                    .Load(path, "steps")
                    .Children.Select(step => new StepRecord(
                        step.Text("name"),
                        step.OptionalText("settings") ?? "",
                        ReadFiles(step, "input"),
                        ReadFiles(step, "output"),
                        [
                            .. step.ChildrenNamed("warning")
                                .Select(warning => new Warning(warning.Text("code"), warning.Text("message"))),
                        ]
                    )),
            ];
    }

    public static void SaveAll(string evaluationFolder, IEnumerable<StepRecord> records) =>
        XmlOutput.Save(Path.Combine(evaluationFolder, LogFolder.StepRecords), xml =>
        {
            xml.Start("steps").Set("version", 1);
            foreach (var record in records.OrderBy(record => record.Name, StringComparer.Ordinal))
            {
                xml.Start("step").Set("name", record.Name).Set("settings", record.Settings);
                WriteFiles(xml, "input", record.Inputs);
                WriteFiles(xml, "output", record.Outputs);
                foreach (var warning in record.Warnings)
                {
                    xml.Start("warning").Set("code", warning.Code).Set("message", warning.Message).End();
                }

                xml.End();
            }

            xml.End();
        });

    public static void DeleteAll(string evaluationFolder)
    {
        if (LoadAll(evaluationFolder) is { Count: > 0 } records)
        {
            records.ForEach(record => record.DeleteOutputs(evaluationFolder));
            File.Delete(Path.Combine(evaluationFolder, LogFolder.StepRecords));
        }
    }

    /// <summary>A log from elsewhere may hold any record and any link, so nothing outside the folder is touched.</summary>
    public void DeleteOutputs(string evaluationFolder)
    {
        foreach (var (path, hash) in Outputs.Select(file => (Path.Combine(evaluationFolder, file.Key), file.Value)))
        {
            if (
                File.Exists(path)
                && Paths.IsInside(Paths.Real(Path.GetDirectoryName(path)!), Paths.Real(evaluationFolder))
            )
            {
                AtomicFile.Retire(path, hash);
            }
        }
    }

    private static Dictionary<string, string> ReadFiles(Element step, string kind) =>
        step.ChildrenNamed(kind)
            .Where(file => StepContext.IsPlainName(file.Text("name")))
            .DistinctBy(file => file.Text("name"))
            .ToDictionary(file => file.Text("name"), file => file.Text("hash"));

    private static void WriteFiles(XmlOutput xml, string kind, IReadOnlyDictionary<string, string> files)
    {
        foreach (var (name, hash) in files.OrderBy(file => file.Key, StringComparer.Ordinal))
        {
            xml.Start(kind).Set("name", name).Set("hash", hash).End();
        }
    }
}
