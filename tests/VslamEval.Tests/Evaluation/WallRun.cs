using System.Text.Json.Nodes;
using VslamEval.Evaluation;
using VslamEval.Reporting.Page;
using VslamEval.Steps;

namespace VslamEval.Tests.Evaluation;

/// <summary>
/// A sequence whose truth has a closed form, for logs into which a test injects errors of a known size. The scene is a
/// wall at y = 4 that ends at z = 1.5, and a post at y = 2 from x = 0.9 to 1.1. The sequence lies in the folder "s" of
/// the sandbox, and the log in "log".
/// </summary>
internal sealed class WallRun : IDisposable
{
    public const int Frames = 20;

    public static readonly Camera Camera = new()
    {
        Width = 640,
        Height = 480,
        Fx = 500,
        Fy = 450,
        Cx = 300,
        Cy = 250,
        Baseline = 0.1,
        FrameRate = 10,
    };

    /// <summary>An arbitrary world frame for the system, which every alignment has to undo.</summary>
    public static readonly Pose SystemFromWorld = new Random(1).Pose();

    private const string WallAndPost = "box { <-9, -9, 4>, <9, 1.5, 5> } box { <0.9, -9, 2>, <1.1, 9, 2.0001> }";

    private readonly SequenceReader _reader;

    public WallRun()
    {
        var sequence = MadeSequence.Create(Box["s"], Camera, Enumerable.Range(0, Frames).Select(TruePose), WallAndPost);
        _reader = SequenceReader.Open(sequence.Folder);
    }

    public Sandbox Box { get; } = new();

    /// <summary>
    /// The camera faces the wall, and goes once around a circle of radius 0.5 that is parallel to it.
    /// </summary>
    public static Pose TruePose(int frame)
    {
        var angle = Math.Tau * frame / Frames;
        return new Pose(MadeSequence.Level, 0.5 * new Vector3d(Math.Cos(angle), 0, Math.Sin(angle)));
    }

    /// <summary>Initialises a feature exactly where a point appears in this frame.</summary>
    public static void LogFeature(LogWriter log, int frame, long id, Vector3d point) =>
        log.LogFeature(id, Project(frame, point));

    /// <summary>
    /// Initialises a feature in frame 0. In any other it measures it, with an error in the left image.
    /// </summary>
    public static void Observe(LogWriter log, int frame, long id, Vector3d point, Pixel error = default)
    {
        if (frame == 0)
        {
            LogFeature(log, frame, id, point);
            return;
        }

        var ideal = Project(frame, point);
        var depth = point.Y - TruePose(frame).Translation.Y;
        var disparity = Camera.Fx * Camera.Baseline / depth;
        log.LogMeasurement(id, new Pixel(ideal.U + error.U, ideal.V + error.V), uRight: ideal.U - disparity);
    }

    /// <summary>Writes a log of all frames, which take 1, 2 ... 20 ms.</summary>
    /// <param name="writeFrame">Logs the content of the frame with the given index.</param>
    /// <param name="writeFinal">Logs what follows the last frame.</param>
    /// <param name="scale">What the log says of its scale.</param>
    public void WriteLog(
        Action<LogWriter, int> writeFrame,
        Action<LogWriter>? writeFinal = null,
        MapScale scale = MapScale.Metric
    )
    {
        using var log = LogWriter.Create(Box["log"], "injected", _reader, scale);
        for (var frame = 0; frame < Frames; frame++)
        {
            log.BeginFrame(frame);
            writeFrame(log, frame);
            log.EndFrame(0.001 * (frame + 1));
        }

        writeFinal?.Invoke(log);
    }

    /// <summary>
    /// Evaluates the log, with its plots and report, and returns the summary as a user would read it.
    /// </summary>
    public async Task<JsonNode> EvaluateAsync(EvaluationOptions? options = null)
    {
        var withReport = (options ?? new EvaluationOptions()) with { MoreSteps = ReportStep.WithPlots };
        await Evaluator.EvaluateAsync(Box["log"], withReport, CancellationToken.None);
        return JsonNode.Parse(Box.Read("log/evaluation/summary.json"))!;
    }

    /// <summary>One column of the evaluation's <c>data/NAME.dat</c>.</summary>
    public List<double> Column(string dataName, string column) =>
        [.. DataFile.Read(Box[$"log/evaluation/data/{dataName}.dat"], column).Select(row => row[0])];

    public void Dispose()
    {
        _reader.Dispose();
        Box.Dispose();
    }

    /// <summary>The pinhole projection is written out, so that it is independent of the code under test.</summary>
    private static Pixel Project(int frame, Vector3d point)
    {
        var (right, depth, up) = point - TruePose(frame).Translation;
        return new Pixel(Camera.Cx + Camera.Fx * right / depth, Camera.Cy - Camera.Fy * up / depth);
    }
}
