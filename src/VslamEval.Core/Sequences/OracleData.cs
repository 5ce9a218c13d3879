using VslamEval.Files;
using VslamEval.Files.Xml;
using VslamEval.Logs;
using VslamEval.Steps;

namespace VslamEval.Sequences;

/// <summary>How an <see cref="Oracle"/> is spelt in files and messages, and where its truth is kept.</summary>
internal static class OracleData
{
    private static readonly Oracle[] Kinds = [Oracle.Normals, Oracle.Measurements];

    /// <summary>The word for each kind of truth in the set.</summary>
    public static string[] Names(Oracle oracle) =>
        [.. Kinds.Where(kind => oracle.HasFlag(kind)).Select(kind => kind.ToString().ToLowerInvariant())];

    /// <summary>The value of an <c>oracle</c> attribute; null for none, so that the attribute is left out.</summary>
    public static string? Format(Oracle oracle) => oracle == Oracle.None ? null : string.Join(' ', Names(oracle));

    /// <summary>Reads an attribute whose words are set apart by spaces or commas. It may be missing.</summary>
    public static Oracle Parse(Element element, string attribute = "oracle")
    {
        var text = element.OptionalText(attribute) ?? "";
        var oracle = Oracle.None;
        foreach (var word in text.Split([' ', ','], StringSplitOptions.RemoveEmptyEntries))
        {
            // Each word is read as an attribute of its own, so that an error quotes the word that is wrong.
            var field = new Field(attribute, word, element.PlaceOf(attribute));
            var withOneWord = new Element(element.Name, element.Place, [field], children: []);
            oracle |= withOneWord.OptionalChoice<Oracle>(attribute)!.Value;
        }

        return oracle;
    }

    /// <summary>The warning that marks the results of an oracle-assisted run.</summary>
    public static Warning Warning(Oracle oracle)
    {
        var given = string.Join(" and ", Names(oracle));
        return new Warning(
            "oracle-assisted",
            $"The system was given the true {given} of its features. "
                + "Its figures do not compare with an unaided system's."
        );
    }

    /// <summary>
    /// The evaluation that has traced the truth of the replayed log's present content: the log's own, or else the one
    /// that was made for this run. Null if there is none.
    /// </summary>
    public static string? FindTruthFolder(string replayedLog, string? sideFolder)
    {
        var logFile = LogReader.FileOf(replayedLog);
        string?[] folders = [new Place(logFile).Resolve(LogFolder.EvaluationFolderName), sideFolder];
        return folders.OfType<string>().FirstOrDefault(folder => HasTruthOf(logFile, folder));
    }

    private static bool HasTruthOf(string logFile, string folder)
    {
        if (!File.Exists(Path.Combine(folder, ResultFiles.TrueMeasurements)))
        {
            return false;
        }

        var trueFeatures = XmlInput.RootOf(Path.Combine(folder, ResultFiles.TrueFeatures));
        var hashOfTracedLog = trueFeatures?.OptionalText("log");
        return hashOfTracedLog == ContentHash.OfFile(logFile);
    }
}
