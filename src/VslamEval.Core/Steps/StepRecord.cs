using VslamEval.Files;
using VslamEval.Files.Xml;
using VslamEval.Logs;

namespace VslamEval.Steps;

/// <summary>
/// What a step last ran on, and what it made. The records of an evaluation decide which steps may be skipped, and which
/// files are ours to replace. They are kept together in <see cref="LogFolder.StepRecordsFileName"/>.
/// </summary>
/// <param name="Name">The step's name.</param>
/// <param name="Settings">What decided the step's result besides its inputs.</param>
/// <param name="Inputs">The content hash of each input, by name.</param>
/// <param name="Outputs">The content hash of each file that the step wrote, by name.</param>
/// <param name="Warnings">The step's warnings, which still hold when it is skipped.</param>
internal sealed record StepRecord(
    string Name,
    string Settings,
    IReadOnlyDictionary<string, string> Inputs,
    IReadOnlyDictionary<string, string> Outputs,
    IReadOnlyList<Warning> Warnings
)
{
    /// <summary>The records of an evaluation; none if the folder has not been evaluated into.</summary>
    public static List<StepRecord> LoadAll(string evaluationFolder)
    {
        var path = FileIn(evaluationFolder);
        if (!File.Exists(path))
        {
            return [];
        }

        var root = XmlInput.Load(path, "steps");
        return [.. root.Children.Select(Read)];
    }

    public static void SaveAll(string evaluationFolder, IEnumerable<StepRecord> records)
    {
        XmlOutput.Save(FileIn(evaluationFolder), xml =>
        {
            xml.Start("steps").Set("version", 1);
            foreach (var record in records.OrderBy(record => record.Name, StringComparer.Ordinal))
            {
                record.Write(xml);
            }

            xml.End();
        });
    }

    /// <summary>Deletes an evaluation: the files that its steps wrote, and their records. Other files stay.</summary>
    public static void DeleteAll(string evaluationFolder)
    {
        var records = LoadAll(evaluationFolder);
        if (records.Count == 0)
        {
            return;
        }

        foreach (var record in records)
        {
            record.DeleteOutputs(evaluationFolder);
        }

        File.Delete(FileIn(evaluationFolder));
    }

    /// <summary>
    /// Deletes the files that the step wrote. One that the user has edited since is set aside instead.
    /// </summary>
    public void DeleteOutputs(string evaluationFolder)
    {
        foreach (var (name, hash) in Outputs)
        {
            var path = Path.Combine(evaluationFolder, name);
            if (!File.Exists(path))
            {
                continue;
            }

            // A log from elsewhere may hold any record and any link, so nothing outside the folder is touched.
            var realParent = Paths.FollowLinks(Path.GetDirectoryName(path)!);
            if (Paths.IsInside(realParent, Paths.FollowLinks(evaluationFolder)))
            {
                AtomicFile.Retire(path, hash);
            }
        }
    }

    private static string FileIn(string evaluationFolder) =>
        Path.Combine(evaluationFolder, LogFolder.StepRecordsFileName);

    private static StepRecord Read(Element step)
    {
        return new StepRecord(
            Name: step.Text("name"),
            Settings: step.OptionalText("settings") ?? "",
            Inputs: ReadHashes(step, "input"),
            Outputs: ReadHashes(step, "output"),
            Warnings: [.. step.ChildrenNamed("warning").Select(ReadWarning)]
        );
    }

    private static Warning ReadWarning(Element warning) => new(warning.Text("code"), warning.Text("message"));

    /// <summary>Passes over names that no step could have declared, since the file may come from anywhere.</summary>
    private static Dictionary<string, string> ReadHashes(Element step, string elementName)
    {
        var hashes = new Dictionary<string, string>();
        foreach (var file in step.ChildrenNamed(elementName))
        {
            var name = file.Text("name");
            if (StepContext.IsPlainName(name) && !hashes.ContainsKey(name))
            {
                hashes.Add(name, file.Text("hash"));
            }
        }

        return hashes;
    }

    private static void WriteHashes(XmlOutput xml, string elementName, IReadOnlyDictionary<string, string> hashes)
    {
        foreach (var (name, hash) in hashes.OrderBy(entry => entry.Key, StringComparer.Ordinal))
        {
            xml.Start(elementName).Set("name", name).Set("hash", hash).End();
        }
    }

    private void Write(XmlOutput xml)
    {
        xml.Start("step").Set("name", Name).Set("settings", Settings);
        WriteHashes(xml, "input", Inputs);
        WriteHashes(xml, "output", Outputs);
        foreach (var warning in Warnings)
        {
            var message = XmlOutput.ShortenToFit(warning.Message);
            xml.Start("warning").Set("code", warning.Code).Set("message", message).End();
        }

        xml.End();
    }
}
