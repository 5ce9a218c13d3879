using VslamEval.Results;
using VslamEval.Results.Summaries;

namespace VslamEval.Tests.Evaluation;

/// <summary>
/// Reports read the summaries through their records, which therefore must hold all that the files say.
/// </summary>
public sealed class SummaryRecordTests : IDisposable
{
    private readonly Sandbox _box = new();

    public SummaryRecordTests()
    {
        MadeRun.Sequence(_box["s"], 20);
        MadeRun.Write(new Experiment(_box["s"]), _box["log"], "mine", 0.01, features: 30, confidence: 1);
    }

    [Fact]
    [Trait("Category", Peers.Category)]
    public async Task The_summary_of_evaluate_reads_back_whole()
    {
        var userSteps = Path.Combine(Sandbox.Checkout, "scripts/steps");
        await _box.JsonAsync("evaluate", "log", "--steps", userSteps, "--only", "summary");

        var summary = ResultJson.Load<EvaluationSummary>(_box["log/evaluation/summary.json"]);

        Assert.Equal(["drift"], summary.Steps.Keys);
        Assert.Equal(_box.Read("log/evaluation/summary.json"), ResultJson.ToText(summary) + "\n");
    }

    [Fact]
    public async Task The_summary_of_score_reads_back_whole()
    {
        await _box.JsonAsync("score", "s", "log", "--offset", "0.001", "--out", "out");

        var summary = ResultJson.Load<ScoreSummary>(_box["out/summary.json"]);

        Assert.Equal(0.001m, summary.Protocol.Offset);
        Assert.Equal(_box.Read("out/summary.json"), ResultJson.ToText(summary) + "\n");
    }

    public void Dispose() => _box.Dispose();
}
