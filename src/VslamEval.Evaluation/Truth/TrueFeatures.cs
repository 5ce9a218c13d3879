using System.Text.Json.Nodes;
using VslamEval.Rendering;

namespace VslamEval.Evaluation;

/// <summary>The surface point behind a feature's first pixel, and the normal there, which faces the camera that saw it.</summary>
internal readonly record struct TrueFeature(Vector3d Point, Vector3d Normal, int Frame, Pixel Pixel);

/// <summary>The true features of a log.</summary>
/// <param name="Traced">False where there was no scene to trace.</param>
/// <param name="ById">Every feature that the log initialises; null where its ray hit nothing.</param>
internal sealed record TrueFeatures(bool Traced, Dictionary<long, TrueFeature?> ById)
{
    public static TrueFeatures Load(StepContext context)
    {
        using var input = new XmlInput(context.Input(ResultFiles.TrueFeatures), "features");
        return new(
            input.Root.Text("traced") == "true",
            input
                .Children()
                .ToDictionary(
                    feature => feature.Long("id"),
                    feature =>
                        feature.Has("x")
                            ? new TrueFeature(
                                feature.Position(),
                                new(feature.Real("nx"), feature.Real("ny"), feature.Real("nz")),
                                feature.Integer("frame", 0, int.MaxValue),
                                feature.Pixel()
                            )
                            : (TrueFeature?)null
                )
        );
    }
}

internal sealed class TrueFeaturesStep()
    : BuiltInStep("true-features", [Log, Sequence], [ResultFiles.TrueFeatures, ResultFiles.Figures("features")])
{
    public override async Task RunAsync(StepContext context, CancellationToken cancellationToken)
    {
        var camera = context.Sequence.IsRendered
            ? new MovingCamera(context.Camera, TrajectoryXml.Load(context.Sequence.TrajectoryFile))
            : null;
        Timestamp TimeOf(int frame) => context.Sequence.Frame(frame).Time;
        using var log = context.OpenLog().WithoutLandmarks();
        var features = context
            .FramesOf(log, cancellationToken)
            .SelectMany(frame => frame.Features.Select(feature => (Frame: frame.Index, Feature: feature)))
            .ToList();
        var hits =
            features.Count == 0 && context.Sequence.IsRendered
                ? []
                : await TraceAsync(
                    context,
                    features.Select(entry => new View(TimeOf(entry.Frame)).RayThrough(camera!, entry.Feature.Pixel)),
                    cancellationToken
                );
        XmlOutput.Save(context.Output(ResultFiles.TrueFeatures), xml =>
        {
            xml.Start("features")
                .Set("version", 1)
                .Set("traced", hits is null ? "false" : "true")
                .Set("log", ContentHash.OfFile(context.Input(Log)))
                .Set("sequenceId", context.Sequence.Id);
            foreach (var ((frame, feature), hit) in features.Zip(hits ?? []))
            {
                xml.Start("feature").Set("id", feature.Id).Set("frame", frame).SetPixel(feature.Pixel);
                if (hit is var (point, normal, _))
                {
                    var cameraFromWorld = camera!.WorldFromEye(TimeOf(frame), feature.Pixel.V).Inverse();
                    var (x, y, z) = cameraFromWorld.Rotation * normal;
                    xml.SetPosition(point)
                        .Set("nx", normal.X)
                        .Set("ny", normal.Y)
                        .Set("nz", normal.Z)
                        .Set("depth", (cameraFromWorld * point).Z)
                        .Set("normalInCamera", [x, y, z])
                        .Set(
                            "uRight",
                            context.Camera.IsStereo ? camera.Project(TimeOf(frame), point, eye: 1)?.U : null
                        );
                }

                xml.End();
            }

            xml.End();
        });

        var missed = hits?.Count(hit => hit is null);
        context.SaveFigures(
            "features",
            new()
            {
                ["features"] = new JsonObject { ["count"] = features.Count, ["missed"] = missed },
            }
        );
        if (missed > 0)
        {
            context.Warn(
                "rays-missed",
                $"{missed} of {features.Count} features lie on no surface, such as the sky. They have no truth, and are left out of the map and measurement errors."
            );
        }
    }

    private static async Task<List<Hit?>?> TraceAsync(
        StepContext context,
        IEnumerable<Ray?> rays,
        CancellationToken cancellation
    )
    {
        const string Code = "no-feature-truth";
        if (!context.Sequence.IsRendered)
        {
            context.Warn(
                Code,
                "The sequence is recorded, with no scene to trace, so map and measurement errors are left out."
            );
            return null;
        }

        var tracer = await RayTracer.OpenAsync(context.Sequence, context.ScratchFolder, cancellation);
        var hits = new List<Hit?>();
        try
        {
            foreach (var batch in rays.Chunk(RayTracer.BatchSize))
            {
                var traced = new Queue<Hit?>(await tracer.TraceAsync([.. batch.OfType<Ray>()], cancellation));
                hits.AddRange(batch.Select(ray => ray is null ? null : traced.Dequeue()));
            }
        }
        catch (InputException e)
        {
            context.Warn(Code, $"The scene cannot be traced, so map and measurement errors are left out. {e.Message}");
            return null;
        }

        if (tracer.HasSeeThrough)
        {
            context.Warn(
                "see-through",
                "The scene seems to have transparent surfaces. The truth of a feature that is seen through one lies on that surface, so its errors mean little."
            );
        }

        return hits;
    }
}
