using System.Text.Json.Nodes;

namespace VslamEval.Reporting;

/// <summary>An evaluated log.</summary>
/// <param name="Folder">The log's.</param>
/// <param name="Summary">Null where it could not be evaluated.</param>
/// <param name="Failure">Why not.</param>
/// <param name="Swept">Its place in a batch, if it comes from one.</param>
internal sealed record ComparedRun(
    string Folder,
    JsonNode? Summary,
    string? Failure,
    IReadOnlyList<(string Name, string Value)>? Swept
)
{
    // A monocular start costs a few frames; beyond that a run has not done the task.
    private const double FullCoverage = 0.95;

    public string Status =>
        Summary is null
            ? "invalid-log"
            : (string?)Headline.At(Summary, "process.status") ?? ((bool)Summary["log"]!["cutOff"]! ? "cut-off" : "ok");

    /// <summary>Separate maps hide the error between them, so a run with resets is no more complete than one that was lost.</summary>
    public bool IsComplete =>
        Status == "ok" && this["trajectory.coverage"] >= FullCoverage && this["trajectory.resets"] == 0;

    public string? Oracle => (bool?)Summary?["oracleAssisted"] == true ? (string?)Summary["oracle"] ?? "yes" : null;

    public string? Seed => Headline.At(Summary, "experiment.seed")?.ToString();

    /// <summary>A figure of the summary; <c>values.NAME</c> is that value's median.</summary>
    public double? this[string path] =>
        path.Split('.', 2) is ["values", var name]
            ? (double?)Summary?["values"]?.AsArray().FirstOrDefault(value => (string?)value!["name"] == name)?["median"]
            : (double?)Headline.At(Summary, path);

    public string Result(string name) => Path.Combine(Folder, LogFolder.Evaluation, name);

    /// <summary>All that its summary says about how it was made, but the seed.</summary>
    public IEnumerable<(string Name, string Value)> Described()
    {
        IEnumerable<(string, string)> Entries(string path, string prefix) =>
            (Headline.At(Summary, path)?.AsObject() ?? []).Select(pair => (prefix + pair.Key, $"{pair.Value}"));
        return
        [
            ("sequence", $"{Headline.At(Summary, "sequence.name")}"),
            .. Entries("sequence.camera", "camera."),
            ("noise", $"{Headline.At(Summary, "experiment.noise")}"),
            .. Entries("experiment.sensor", "sensor."),
            ("system", $"{Summary?["system"] ?? Path.GetFileName(Folder)}"),
            .. Entries("experiment.parameters", ""),
            ("replay", Headline.At(Summary, "experiment.features") is null ? "" : "replayed"),
        ];
    }
}
