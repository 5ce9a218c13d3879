using System.Text.Json.Nodes;

namespace VslamEval.Reporting;

/// <summary>All that is needed to repeat a run.</summary>
internal static class Provenance
{
    public static Html Of(JsonNode summary, Sequence? sequence)
    {
        var render =
            sequence is not null && Path.Combine(sequence.Folder, "render.xml") is var stamp && File.Exists(stamp)
                ? XmlInput.RootOf(stamp)
                : null;
        IEnumerable<(string, object?)> Entries(string path, string prefix) =>
            (Headline.At(summary, path) as JsonObject ?? [])
                .Where(pair => pair.Value is not JsonObject)
                .Select(pair => (prefix + pair.Key, (object?)pair.Value));
        (string Name, object? Value)[] facts =
        [
            ("system", summary["system"]),
            ("command", Headline.At(summary, "process.command")),
            .. Entries("experiment", ""),
            .. Entries("experiment.sensor", "sensor "),
            ("oracle", summary["oracle"]),
            .. Entries("experiment.parameters", "parameter "),
            .. Entries("sequence", "sequence "),
            .. Entries("protocol", ""),
            .. Entries("protocol.truth", "truth "),
            .. Entries("protocol.estimate", "estimate "),
            ("POV-Ray", render?.OptionalText("povray")),
            ("VslamEval that wrote the log", Headline.At(summary, "log.writer")),
            ("VslamEval that evaluated it", summary["tool"]),
        ];
        return $"""
            <h2>To repeat this</h2>
            <table id="provenance">{facts.Where(fact => fact.Value is not null).Select(fact =>
                Html.Of($"""<tr><td>{fact.Name}</td><td class="text">{fact.Value}</td></tr>""")
            )}</table>
            {(
                sequence is not null && File.Exists(sequence.SetupFile)
                    ? Html.Of(
                        $"<p>The sequence's truth/setup.xml, which <code>vslameval render</code> takes as it stands:</p><pre>{File.ReadAllText(sequence.SetupFile)}</pre>"
                    )
                    : Html.Empty
            )}
            """;
    }
}
