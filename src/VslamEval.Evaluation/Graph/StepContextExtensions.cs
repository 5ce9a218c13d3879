using VslamEval.Files;
using VslamEval.Results;

namespace VslamEval.Evaluation.Graph;

/// <summary>What the built-in steps have in common in reading a log and in saving their results.</summary>
internal static class StepContextExtensions
{
    /// <summary>The edge of the image lies half a pixel beyond the centres of its outermost pixels.</summary>
    private const double MarginToImageEdge = -0.5;

    /// <summary>Streams the log's frames, and checks that each can come from the sequence and its camera.</summary>
    public static IEnumerable<LogFrame> CheckedFrames(
        this StepContext context,
        LogReader log,
        CancellationToken cancellation
    )
    {
        foreach (var frame in log.ReadFrames())
        {
            cancellation.ThrowIfCancellationRequested();
            context.Sequence.Require(frame.Index, frame.Place);
            RequireFeaturesOnImage(frame, context.Camera);
            RequireRightImageForStereo(frame, context.Camera);
            yield return frame;
        }
    }

    /// <summary>The time of a frame, in seconds since the sequence's first.</summary>
    public static double SecondsOf(this StepContext context, int frame) =>
        context.Sequence.Frame(frame).Time.SecondsSince(context.Sequence.Frames[0].Time);

    /// <summary>Saves a step's section of the summary: a record whose properties are keys of its top level.</summary>
    public static void SaveSection<TSection>(this StepContext context, string file, TSection section) =>
        ResultJson.Save(context.Output(file), section);

    /// <summary>Reads the section that an earlier step has saved.</summary>
    public static TSection LoadSection<TSection>(this StepContext context, string file) =>
        ResultJson.Load<TSection>(context.Input(file));

    private static void RequireFeaturesOnImage(LogFrame frame, Camera camera)
    {
        foreach (var (id, pixel) in frame.Features)
        {
            if (!camera.Contains(pixel, MarginToImageEdge))
            {
                throw frame.Place.Error(
                    $"feature {id} of this frame, at ({Number.Format(pixel.U)}, {Number.Format(pixel.V)}), is not on "
                        + $"the {camera.Width}x{camera.Height} image. Log pixels of the left image, at its full size."
                );
            }
        }
    }

    private static void RequireRightImageForStereo(LogFrame frame, Camera camera)
    {
        if (!camera.IsStereo && frame.Measurements.Any(measurement => measurement.URight is not null))
        {
            throw frame.Place.Error(
                "a measurement of this frame has a uRight, and the camera has no right image. Check that the log "
                    + "names the right sequence."
            );
        }
    }
}
