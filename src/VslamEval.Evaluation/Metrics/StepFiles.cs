using System.Text.Json.Nodes;

namespace VslamEval.Evaluation;

/// <summary>What the built-in steps all read and write.</summary>
internal static class StepFiles
{
    /// <summary>The log's frames, each checked to be one of the sequence's.</summary>
    public static IEnumerable<LogFrame> FramesOf(
        this StepContext context,
        LogReader log,
        CancellationToken cancellation
    ) =>
        log.ReadFrames()
            .Select(frame =>
            {
                cancellation.ThrowIfCancellationRequested();
                context.Sequence.Require(frame.Index, frame.Place);
                var camera = context.Camera;
                foreach (
                    var (id, (u, v)) in frame.Features.Where(feature => !camera.Contains(feature.Pixel, margin: -0.5))
                )
                {
                    throw frame.Place.Error(
                        $"feature {id} of this frame, at ({Number.Format(u)}, {Number.Format(v)}), is not on the {camera.Width}x{camera.Height} image. Log pixels of the left image, at its full size."
                    );
                }

                return camera.IsStereo || frame.Measurements.All(measurement => measurement.URight is null)
                    ? frame
                    : throw frame.Place.Error(
                        "a measurement of this frame has a uRight, and the camera has no right image. Check that the log names the right sequence."
                    );
            });

    /// <summary>The seconds from the sequence's first frame.</summary>
    public static double SecondsOf(this StepContext context, int frame) =>
        context.Sequence.Frame(frame).Time.SecondsSince(context.Sequence.Frames[0].Time);

    /// <summary>Saves keys for the top level of the summary.</summary>
    public static void SaveFigures(this StepContext context, string name, JsonObject figures) =>
        JsonText.Save(context.Output(ResultFiles.Figures(name)), figures);
}
