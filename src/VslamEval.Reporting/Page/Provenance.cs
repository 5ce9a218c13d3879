using VslamEval.Files.Xml;
using VslamEval.Reporting.Formatting;
using VslamEval.Results.Summaries;
using VslamEval.Sequences;

namespace VslamEval.Reporting.Page;

/// <summary>The section of a report that holds all that is needed to repeat the run.</summary>
internal static class Provenance
{
    /// <summary>The file in which a rendered sequence records what rendered it.</summary>
    private const string RenderStampFile = "render.xml";

    /// <param name="summary">The result of <c>evaluate</c> or of <c>score</c>.</param>
    /// <param name="sequence">Null for <c>score</c>, which has two trajectory files.</param>
    public static Html Section(ISummary summary, Sequence? sequence)
    {
        var facts = summary is ScoreSummary score ? FactsOf(score) : FactsOf((EvaluationSummary)summary, sequence);
        facts.Add(new Fact("VslamEval that evaluated it", summary.Tool));

        var rows = facts.Where(fact => fact.Value is not null).Select(Row);
        return $"""
            <h2>To repeat this</h2>
            <table id="provenance">{rows}</table>
            {SetupListing(sequence)}
            """;
    }

    private static List<Fact> FactsOf(EvaluationSummary summary, Sequence? sequence)
    {
        var experiment = summary.Experiment;
        return
        [
            new Fact("system", summary.System),
            new Fact("command", summary.Process?.Command),
            new Fact("noise", experiment?.Noise),
            new Fact("seed", experiment?.Seed),
            new Fact("features", experiment?.Features),
            .. FactsOf("sensor", experiment?.Sensor),
            new Fact("oracle", summary.Oracle),
            .. FactsOf("parameter", experiment?.Parameters),
            new Fact("sequence name", summary.Sequence.Name),
            new Fact("sequence id", summary.Sequence.Id),
            new Fact("sequence frames", summary.Sequence.Frames),
            .. FactsOf(summary.Protocol),
            new Fact("POV-Ray", PovRayVersion(sequence)),
            new Fact("VslamEval that wrote the log", summary.Log.Writer),
        ];
    }

    private static List<Fact> FactsOf(ScoreSummary summary)
    {
        var protocol = summary.Protocol;
        return
        [
            .. FactsOf(protocol),
            new Fact("matching", protocol.Matching),
            new Fact("tolerance", protocol.Tolerance),
            new Fact("offset", protocol.Offset),
            new Fact("offsetEstimated", protocol.OffsetEstimated ? "from the motion" : null),
            new Fact("timeFactor", protocol.TimeFactor == 1 ? null : protocol.TimeFactor),
            .. FactsOf("truth", protocol.Truth),
            .. FactsOf("estimate", protocol.Estimate),
        ];
    }

    private static Fact[] FactsOf(ProtocolInfo protocol)
    {
        return
        [
            new Fact("alignment", protocol.Alignment),
            new Fact("alignFirst", protocol.AlignFirst),
            new Fact("up", protocol.Up),
            new Fact("keepStart", protocol.KeepStart ? "true" : null),
            new Fact("rpeStep", protocol.RpeStep),
            new Fact("rpeUnit", protocol.RpeUnit),
            new Fact("correction", protocol.Correction),
            new Fact("frameShift", protocol.FrameShift == 0 ? null : protocol.FrameShift),
        ];
    }

    private static Fact[] FactsOf(string role, PoseFileInfo file)
    {
        return
        [
            new Fact($"{role} file", file.File),
            new Fact($"{role} format", file.Format),
            new Fact($"{role} rows", file.Rows),
            new Fact($"{role} timeUnit", file.TimeUnit),
            new Fact($"{role} times", file.Times),
            new Fact($"{role} correction", file.Correction),
        ];
    }

    private static IEnumerable<Fact> FactsOf(string kind, IReadOnlyDictionary<string, string>? settings) =>
        settings?.Select(setting => new Fact($"{kind} {setting.Key}", setting.Value)) ?? [];

    private static string? PovRayVersion(Sequence? sequence)
    {
        if (sequence is null)
        {
            return null;
        }

        var stamp = Path.Combine(sequence.Folder, RenderStampFile);
        return File.Exists(stamp) ? XmlInput.RootOf(stamp)?.OptionalText("povray") : null;
    }

    private static Html Row(Fact fact) => $"""<tr><td>{fact.Name}</td><td class="text">{fact.Value}</td></tr>""";

    /// <summary>It is empty for a recorded sequence, which has no setup.</summary>
    private static Html SetupListing(Sequence? sequence)
    {
        if (sequence is null || !File.Exists(sequence.SetupFile))
        {
            return Html.Empty;
        }

        var setupXml = File.ReadAllText(sequence.SetupFile);
        return $"<p>The sequence's truth/setup.xml, which <code>vslameval render</code> takes as it stands:</p>"
            + $"<pre>{setupXml}</pre>";
    }

    /// <summary>A row of the table. One without a value is left out.</summary>
    private sealed record Fact(string Name, object? Value);
}
