using System.Text;
using System.Text.Json.Nodes;
using VslamEval.Datasets.Estimates;
using VslamEval.Evaluation;
using VslamEval.Evaluation.Alignment;
using VslamEval.Evaluation.Scoring;
using VslamEval.Evaluation.Trajectories;
using VslamEval.Results;
using VslamEval.Sequences;
using VslamEval.Trajectories;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Tests.Evaluation;

/// <summary>
/// Sends a trajectory file along both routes that a user has: it is scored against "truth.txt", and it is imported as a
/// log of the sequence "s" and evaluated. The two routes must agree, so each is an oracle for the other.
/// </summary>
internal sealed class ScoreAndImport : IDisposable
{
    private static readonly string[] ComparedMetrics =
    [
        "pairs",
        "coverage",
        "longestGap",
        "resets",
        "ate.rmse",
        "rotation.rmse",
        "rpe.translation.rmse",
    ];

    public ScoreAndImport()
    {
        SetTruth(MadeTrajectory.Truth);
    }

    public Sandbox Box { get; } = new();

    public static void AssertSameMetrics(JsonNode expected, JsonNode actual)
    {
        var paths = ComparedMetrics.Select(metric => $"trajectory.{metric}");
        Assert.All(paths, path => Assert.Equal(expected.Number(path), actual.Number(path), 1e-6));
    }

    public static string? FirstWarningOf(JsonNode summary) => (string?)summary["warnings"]![0]!["message"];

    /// <summary>
    /// Writes the truth for both routes: as a TUM file, and as a sequence with a frame for each pose.
    /// </summary>
    public void SetTruth(Func<int, Pose> poseAt, decimal epoch = 0)
    {
        Box.Write("truth.txt", MadeTrajectory.TumText(poseAt, epoch));

        var keyframes = new List<Keyframe>();
        var frames = new List<FrameRow>();
        for (var frame = 0; frame < MadeTrajectory.Frames; frame++)
        {
            var time = Timestamp.FromSeconds(MadeTrajectory.SecondsOf(frame, epoch))!.Value;
            keyframes.Add(new Keyframe(time, poseAt(frame)));
            frames.Add(new FrameRow(frame, time, "none"));
        }

        var sequence = MadeSequence.Still(Box["s"], frames: 1) with { Frames = [.. frames] };
        TrajectoryXml.Save(sequence.TrajectoryFile, keyframes);
        sequence.Save();
    }

    public PoseSource WriteEstimate(string text) => new(Box.Write("estimate.txt", text));

    /// <summary>A request to score an estimate against the truth's file.</summary>
    public ScoreRequest RequestFor(PoseSource estimate) => new(new PoseSource(Box["truth.txt"]), estimate);

    public void Import(PoseSource estimate, decimal offset = 0) =>
        Import(RequestFor(estimate) with { Offset = offset });

    /// <summary>Imports the request's estimate as the log "log" of the sequence.</summary>
    public ImportedLog Import(ScoreRequest request) =>
        TrajectoryImport.Import(
            request.Estimate.Path,
            new LogTarget(Box["s"], Box["log"], System: null, Scale: null),
            (sequence, exportEpoch) => SequenceMatching.Match(request, sequence, exportEpoch)
        );

    /// <summary>Evaluates the imported log, and returns its summary.</summary>
    public async Task<JsonNode> EvaluateAsync(AlignmentMode? alignment = null)
    {
        var options = new EvaluationOptions { Protocol = new Protocol { Alignment = alignment } };
        await Evaluator.EvaluateAsync(Box["log"], options, CancellationToken.None);
        return JsonNode.Parse(Box.Read("log/evaluation/summary.json"))!;
    }

    /// <summary>Asserts that both routes give the same metrics and warnings, and returns the score's summary.</summary>
    /// <param name="text">The content of the estimate's file.</param>
    /// <param name="warnings">The codes that both must warn with, in their order, with spaces between them.</param>
    /// <param name="alignment">The alignment, if not the default.</param>
    /// <param name="allowOtherWarnings">Whether further warnings may come beside the one that is expected.</param>
    /// <param name="encoding">The file's encoding, if not UTF-8.</param>
    /// <param name="offset">The seconds to add to the file's times.</param>
    /// <param name="timesFile">The file of times, for an estimate that has none.</param>
    public async Task<JsonNode> BothAgreeAsync(
        string text,
        string warnings = "",
        AlignmentMode? alignment = null,
        bool allowOtherWarnings = false,
        Encoding? encoding = null,
        decimal offset = 0,
        string? timesFile = null
    )
    {
        await File.WriteAllBytesAsync(Box["estimate.txt"], (encoding ?? Encoding.UTF8).GetBytes(text));
        var estimate = new PoseSource(Box["estimate.txt"]) { Times = timesFile };
        var request = RequestFor(estimate) with
        {
            Protocol = new Protocol { Alignment = alignment },
            Offset = offset,
        };

        var scored = ResultJson.ToTree(FileScore.Of(request).Summary);
        Import(estimate, offset);
        var evaluated = await EvaluateAsync(alignment);

        AssertSameMetrics(scored, evaluated);
        AssertWarnings(scored, warnings, allowOtherWarnings);
        AssertWarnings(evaluated, warnings, allowOtherWarnings);
        return scored;
    }

    /// <summary>Asserts that both routes refuse a file, each with a message that has all the expected parts.</summary>
    public void BothRefuse(string text, params string[] expectedParts)
    {
        var estimate = WriteEstimate(text);

        var scoreError = Assert.Throws<InputException>(() => FileScore.Of(RequestFor(estimate)));
        var importError = Assert.Throws<InputException>(() => Import(estimate));

        Assert.All(expectedParts, part => Assert.Contains(part, scoreError.Message));
        Assert.All(expectedParts, part => Assert.Contains(part, importError.Message));
    }

    public void Dispose() => Box.Dispose();

    private static void AssertWarnings(JsonNode summary, string expected, bool allowOthers)
    {
        var codes = summary.WarningCodes().Distinct();
        if (allowOthers)
        {
            Assert.Contains(expected, codes);
        }
        else
        {
            Assert.Equal(expected, string.Join(' ', codes));
        }
    }
}
