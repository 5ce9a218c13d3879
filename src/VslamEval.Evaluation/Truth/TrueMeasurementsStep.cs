using VslamEval.Cameras;
using VslamEval.Evaluation.Graph;
using VslamEval.Files;
using VslamEval.Files.Xml;
using VslamEval.Rendering.Rays;
using VslamEval.Sequences;
using VslamEval.Steps;

namespace VslamEval.Evaluation.Truth;

/// <summary>
/// Writes the ideal of each measurement in a log, as <see cref="TrueObservation"/> derives it. The frames pass through
/// in batches: enough of them to make casting their rays worth a call, and few enough to hold in memory.
/// </summary>
internal sealed class TrueMeasurementsStep()
    : BuiltInStep(
        "true-measurements",
        needs: [Log, Sequence, ResultFiles.TrueFeatures],
        produces: [ResultFiles.TrueMeasurements]
    )
{
    private const int WriteBufferSize = 1 << 16;

    public override async Task RunAsync(StepContext context, CancellationToken cancellationToken)
    {
        var features = TrueFeatures.Load(context);
        var camera = TrueCamera.Of(context.Sequence);
        using var log = context.OpenLog().WithoutLandmarks();
        var path = context.Output(ResultFiles.TrueMeasurements);
        using var file = new StreamWriter(path, append: false, TextFile.Utf8, WriteBufferSize);
        var xml = new XmlOutput(file).Start("measurements").Set("version", 1);

        // The caster is opened at the first ray, so that a log without any needs no renderer.
        IRayCaster? caster = null;
        var frames = context
            .CheckedFrames(log, cancellationToken)
            .Select(frame => Observe(frame, context.Sequence.Frame(frame.Index).Time, camera, features));
        foreach (var batch in Batches(frames))
        {
            var lines = LinesOfSight(batch, camera, context.Sequence);
            bool[] isBlocked = [];
            if (lines.Count > 0)
            {
                caster ??= await RayCasters.OpenAsync(context.Sequence, context.ScratchFolder, cancellationToken);
                isBlocked = await caster.AreBlockedAsync(lines, cancellationToken);
            }

            WriteBatch(xml, camera, batch, isBlocked);

            // A batch reaches the oldest generation while its rays are cast, and the garbage collector would let a
            // dozen dead ones pile up there.
            if (lines.Count > RayCasters.BatchSize / 2)
            {
                GC.Collect();
            }
        }

        xml.End();
    }

    /// <summary>
    /// Projects the true point of each measured feature that has one. Only a rendered sequence has true points, so the
    /// camera is there wherever an observation is.
    /// </summary>
    private static ObservedFrame Observe(LogFrame frame, Timestamp time, MovingCamera? camera, TrueFeatures features)
    {
        var observations = new List<TrueObservation>();
        foreach (var measurement in frame.Measurements)
        {
            if (features.Find(measurement.Id) is { } feature)
            {
                observations.Add(TrueObservation.Of(camera!, time, measurement.Id, feature));
            }
        }

        return new ObservedFrame(frame.Index, time, observations);
    }

    private static IEnumerable<List<ObservedFrame>> Batches(IEnumerable<ObservedFrame> frames)
    {
        var batch = new List<ObservedFrame>();
        var size = 0;
        foreach (var frame in frames)
        {
            // The frame itself counts too, so that frames without observations cannot pile up either.
            batch.Add(frame);
            size += frame.Observations.Count + 1;
            if (size >= RayCasters.BatchSize)
            {
                yield return batch;
                batch = [];
                size = 0;
            }
        }

        yield return batch;
    }

    /// <summary>A line for each observation that has a pixel, in the order of the batch.</summary>
    private static List<LineOfSight> LinesOfSight(List<ObservedFrame> batch, MovingCamera? camera, Sequence sequence)
    {
        var lines = new List<LineOfSight>();
        var observations = batch.SelectMany(frame => frame.Observations);
        foreach (var observation in observations.Where(observation => observation.Pixel is not null))
        {
            var firstTime = sequence.Frame(observation.Feature.FirstFrame).Time;
            lines.Add(observation.LineOfSight(camera!, firstTime));
        }

        return lines;
    }

    /// <summary>Writes the frames of a batch, given which of its <see cref="LinesOfSight"/> are blocked.</summary>
    private static void WriteBatch(XmlOutput xml, MovingCamera? camera, List<ObservedFrame> batch, bool[] isBlocked)
    {
        var nextLine = 0;
        foreach (var frame in batch)
        {
            xml.Start("frame").Set("index", frame.Index);
            foreach (var observation in frame.Observations)
            {
                // A point without a projection gets an element with its id alone.
                xml.Start("measurement").Set("id", observation.Id);
                if (observation.Pixel is not null)
                {
                    var ideal = observation.ToIdeal(camera!, frame.Time, isBlocked[nextLine]);
                    ideal.WriteAttributes(xml);
                    nextLine++;
                }

                xml.End();
            }

            xml.End();
        }
    }

    /// <summary>A frame of the log, reduced to the true observations of the features that it measures.</summary>
    private readonly record struct ObservedFrame(int Index, Timestamp Time, List<TrueObservation> Observations);
}
