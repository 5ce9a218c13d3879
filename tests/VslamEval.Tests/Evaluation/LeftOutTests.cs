using VslamEval.Evaluation;
using VslamEval.Reporting.Page;
using VslamEval.Results.Summaries;

namespace VslamEval.Tests.Evaluation;

/// <summary>Whatever a figure leaves out is counted, and is printed beside it.</summary>
public sealed class LeftOutTests : IDisposable
{
    private const int Landmarks = 30;

    private readonly Sandbox _box = new();

    [Fact]
    public async Task Removing_bad_landmarks_does_not_hide_their_error()
    {
        MadeRun.Sequence(_box["s"], frames: 3);
        MadeRun.Write(new Experiment(_box["s"]), _box["log"], "mine", 0.01, tracked: 2, features: Landmarks);
        const string MoveTwoFarOut = """<landmark id="0" x="9" y="9" z="9"/><landmark id="1" x="-9" y="9" z="9"/>""";
        var log = _box.Read("log/log.xml");
        log = log.Insert(log.LastIndexOf("</frame>", StringComparison.Ordinal), MoveTwoFarOut);

        var kept = await EvaluateAsync(log);
        var pruned = await EvaluateAsync(
            log.Replace("</slamLog>", """<frame index="2"><removed id="0"/><removed id="1"/></frame></slamLog>""")
        );

        Assert.Equal(2, kept.Map!.Outliers);
        Assert.Equal(0, kept.Map.Removed);
        Assert.Equal(0, pruned.Map!.Outliers);
        Assert.Equal(2, pruned.Map.Removed);
        Assert.Equal(kept.Map.Error!.Mean, pruned.Map.UnfilteredError!.Mean, 1e-9);
        Assert.Equal(kept.Map.UnfilteredError!.Mean, pruned.Map.ErrorWithRemoved!.Mean, 1e-9);
        Assert.Contains(Headline.Of(kept), line =>
            line.Detail.EndsWith("m with the 2 left out as outliers", StringComparison.Ordinal)
        );
        Assert.Contains(Headline.Of(pruned), line =>
            line.Detail.EndsWith("the 2 that the system removed", StringComparison.Ordinal)
        );
    }

    [Fact]
    public async Task Singular_covariances_and_poses_of_tiny_maps_are_counted()
    {
        MadeRun.Sequence(_box["s"], frames: 2);
        MadeRun.Write(new Experiment(_box["s"]), _box["log"], "mine", standardDeviation: 0, features: Landmarks);

        var summary = await EvaluateAsync(_box.Read("log/log.xml"));

        // The first pose places the map, and is not judged.
        Assert.Equal(1, summary.Nees.SingularPoses);
        Assert.Equal(Landmarks, summary.Nees.SingularLandmarks);
        Assert.Equal(2, summary.Trajectory!.UnscoredPoses);
    }

    public void Dispose() => _box.Dispose();

    private async Task<EvaluationSummary> EvaluateAsync(string log)
    {
        _box.Write("log/log.xml", log);
        var result = await Evaluator.EvaluateAsync(_box["log"], new EvaluationOptions(), CancellationToken.None);
        return result.LoadSummary()!;
    }
}
