using VslamEval.Evaluation;
using VslamEval.Sequences;

namespace VslamEval.Tests.Evaluation;

/// <summary>A log is evaluated only together with the sequence that it was made on, and must fit that.</summary>
public sealed class LogAndSequenceTests : IDisposable
{
    private readonly WallRun _run = new();

    private Sandbox Box => _run.Box;

    [Fact]
    public async Task A_log_is_never_scored_against_a_sequence_that_has_been_replaced()
    {
        _run.WriteLog((log, frame) => log.LogPose(WallRun.TruePose(frame)));
        await _run.EvaluateAsync();
        var atNewPlace = new EvaluationOptions { Sequence = Box["moved"] };

        // A sequence that has moved can be named.
        Directory.Move(Box["s"], Box["moved"]);
        Assert.Contains("name it with --sequence", await RefusalAsync());
        var summary = await _run.EvaluateAsync(atNewPlace);
        Assert.Equal(1, summary.Number("trajectory.coverage"));

        // Another sequence at the same place is refused.
        var replacement = Sequence.Load(Box["moved"]) with { Id = "made-2" };
        replacement.Save();
        Assert.Contains("made on another sequence", await RefusalAsync(atNewPlace));
    }

    [Fact]
    public async Task Ids_without_a_feature_are_named_and_frames_beyond_the_sequence_refused()
    {
        const string Measurement = """<measurement id="1" u="1" v="1"/>""";

        // Both the measurement and the landmark lack their feature, and each is warned of.
        WriteLogOfOneFrame(index: 3, Measurement);
        var summary = await _run.EvaluateAsync();
        Assert.Equal(2, summary.WarningCodes().Count(code => code == "unknown-feature"));

        // A refused log takes the earlier summary with it.
        WriteLogOfOneFrame(index: WallRun.Frames, Measurement);
        Assert.Contains("log.xml:2: there is no frame 20", await RefusalAsync());
        Assert.False(File.Exists(Box["log/evaluation/summary.json"]));

        WriteLogOfOneFrame(index: 3, """<feature id="1" u="700" v="1"/>""");
        Assert.Contains("is not on the 640x480 image", await RefusalAsync());
    }

    [Fact]
    public async Task A_single_cameras_log_has_an_unknown_scale_unless_it_says_otherwise()
    {
        MadeSequence.Create(Box["mono"], WallRun.Camera with { Baseline = 0 }, [Pose.Identity]);
        Box.Write("log/log.xml", "<slamLog sequence=\"../mono\"/>");

        var summary = await _run.EvaluateAsync();

        Assert.Equal("sim3", (string?)summary["trajectory"]!["alignment"]);
    }

    public void Dispose() => _run.Dispose();

    /// <summary>The frame stands on line 2, and holds the given element and a landmark.</summary>
    private void WriteLogOfOneFrame(int index, string element)
    {
        var text = $"""
            <slamLog sequence="../s">
            <frame index="{index}">{element}<landmark id="1" x="0" y="0" z="0"/></frame></slamLog>
            """;
        Box.Write("log/log.xml", text);
    }

    /// <summary>The message with which the evaluation must be refused.</summary>
    private async Task<string> RefusalAsync(EvaluationOptions? options = null)
    {
        var error = await Assert.ThrowsAsync<InputException>(() => _run.EvaluateAsync(options));
        return error.Message;
    }
}
