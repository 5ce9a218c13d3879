using VslamEval.Cameras;
using VslamEval.Evaluation.Graph;
using VslamEval.Files;
using VslamEval.Files.Xml;
using VslamEval.Geometry;
using VslamEval.Rendering.Rays;
using VslamEval.Results.Summaries;
using VslamEval.Steps;

namespace VslamEval.Evaluation.Truth;

/// <summary>Finds the point of the scene that each feature of a log stands for.</summary>
/// <remarks>
/// This follows Funke and Pietzsch, "A Framework For Evaluating Visual SLAM", section 2.4.1. The system chooses its
/// own features, and logs the frame and the pixel at which it initialises each. The camera's true pose at that moment
/// turns the pixel into a ray in the world, and the feature's truth is the first surface that the image shows on that
/// ray. None of the system's estimates enters, so the truth holds however wrong they are.
/// </remarks>
internal sealed class TrueFeaturesStep()
    : BuiltInStep("true-features", needs: [Log, Sequence], produces: [ResultFiles.TrueFeatures, SectionFile])
{
    public static readonly string SectionFile = ResultFiles.Metrics("features");

    private const string NoTruthCode = "no-feature-truth";

    public override async Task RunAsync(StepContext context, CancellationToken cancellationToken)
    {
        var camera = TrueCamera.Of(context.Sequence);
        var features = ReadFeatures(context, cancellationToken);
        var cast = await FindHitsAsync(context, camera, features, cancellationToken);
        SaveFeatures(context, camera, features, cast);

        var unconfirmed = cast?.IsUnconfirmed.Count(isUnconfirmed => isUnconfirmed);
        var missed = cast?.Hits.Count(hit => hit is null) - unconfirmed;
        var counts = new FeatureCounts(features.Count, missed, unconfirmed);
        context.SaveSection(SectionFile, new Section(counts));
        Warn(context, counts, hasSeeThroughHits: cast?.HasSeeThroughHits ?? false);
    }

    private static void Warn(StepContext context, FeatureCounts counts, bool hasSeeThroughHits)
    {
        if (hasSeeThroughHits)
        {
            context.Warn(
                "see-through",
                "Some features lie on glass, or on another surface that lets light through. Their truth is that "
                    + "surface, so the errors of those that show something behind it mean little."
            );
        }

        if (counts.Missed > 0)
        {
            context.Warn(
                "rays-missed",
                $"{counts.Missed} of {counts.Count} features lie on no surface, such as the sky. They have no truth, "
                    + "and are left out of the map and measurement errors."
            );
        }

        if (counts.Unconfirmed > 0)
        {
            context.Warn(
                "unconfirmed-truth",
                $"For {counts.Unconfirmed} of {counts.Count} features, no traced point is what the image shows. They "
                    + "have no truth, and are left out of the map and measurement errors."
            );
        }
    }

    private static List<NewFeature> ReadFeatures(StepContext context, CancellationToken cancellation)
    {
        using var log = context.OpenLog().WithoutLandmarks();
        var features = new List<NewFeature>();
        foreach (var frame in context.CheckedFrames(log, cancellation))
        {
            var time = context.Sequence.Frame(frame.Index).Time;
            features.AddRange(
                frame.Features.Select(feature => new NewFeature(feature.Id, frame.Index, time, feature.Pixel))
            );
        }

        return features;
    }

    /// <summary>The hit of each feature's ray. Null, with a warning, if there is no scene to cast them into.</summary>
    private static async Task<CastRays?> FindHitsAsync(
        StepContext context,
        MovingCamera? camera,
        List<NewFeature> features,
        CancellationToken cancellation
    )
    {
        if (camera is null)
        {
            context.Warn(
                NoTruthCode,
                "The sequence is recorded, with no scene to trace, so map and measurement errors are left out."
            );
            return null;
        }

        // A log of poses alone can be evaluated on a machine that has no renderer.
        if (features.Count == 0)
        {
            return new CastRays(Hits: [], IsUnconfirmed: [], HasSeeThroughHits: false);
        }

        var caster = await RayCasters.OpenAsync(context.Sequence, context.ScratchFolder, cancellation);
        try
        {
            var rays = features.ConvertAll(feature => CameraRays.Through(camera, feature.Time, feature.Pixel));
            return await CastAsync(caster, rays, cancellation);
        }
        catch (InputException e)
        {
            context.Warn(
                NoTruthCode,
                $"The scene cannot be traced, so map and measurement errors are left out. {e.Message}"
            );
            return null;
        }
    }

    /// <summary>A ray is null for a pixel that the lens has no ray for. That counts as a miss.</summary>
    private static async Task<CastRays> CastAsync(IRayCaster caster, List<Ray?> rays, CancellationToken cancellation)
    {
        var hits = new Hit?[rays.Count];
        var isUnconfirmed = new bool[rays.Count];
        var hasSeeThroughHits = false;
        var featuresWithRay = Enumerable.Range(0, rays.Count).Where(feature => rays[feature] is not null);
        foreach (var batch in featuresWithRay.Chunk(RayCasters.BatchSize))
        {
            var cast = await caster.CastAsync(Array.ConvertAll(batch, feature => rays[feature]!.Value), cancellation);
            hasSeeThroughHits |= cast.HasSeeThroughHits;
            foreach (var (answer, feature) in batch.Index())
            {
                hits[feature] = cast.Hits[answer];
                isUnconfirmed[feature] = cast.IsUnconfirmed[answer];
            }
        }

        return new CastRays(hits, isUnconfirmed, hasSeeThroughHits);
    }

    /// <summary>The file names its log and its sequence, so that an oracle can tell whether it is theirs.</summary>
    private static void SaveFeatures(
        StepContext context,
        MovingCamera? camera,
        List<NewFeature> features,
        CastRays? cast
    )
    {
        XmlOutput.Save(context.Output(ResultFiles.TrueFeatures), xml =>
        {
            xml.Start("features")
                .Set("version", 1)
                .Set("traced", cast is null ? "false" : "true")
                .Set("log", ContentHash.OfFile(context.Input(Log)))
                .Set("sequenceId", context.Sequence.Id);
            if (camera is not null && cast is not null)
            {
                foreach (var (feature, hit, isUnconfirmed) in features.Zip(cast.Hits, cast.IsUnconfirmed))
                {
                    WriteFeature(xml, camera, feature, hit, isUnconfirmed);
                }
            }

            xml.End();
        });
    }

    private static void WriteFeature(
        XmlOutput xml,
        MovingCamera camera,
        NewFeature feature,
        Hit? hit,
        bool isUnconfirmed
    )
    {
        xml.Start("feature").Set("id", feature.Id).Set("frame", feature.Frame).SetPixel(feature.Pixel);
        if (isUnconfirmed)
        {
            xml.Set("unconfirmed", "true");
        }

        if (hit is { } surface)
        {
            var cameraFromWorld = camera.WorldFromCamera(feature.Time, feature.Pixel.V).Inverse();
            var normalInCamera = cameraFromWorld.Rotation * surface.Normal;
            xml.SetPosition(surface.Point)
                .Set("nx", surface.Normal.X)
                .Set("ny", surface.Normal.Y)
                .Set("nz", surface.Normal.Z)
                .Set("depth", (cameraFromWorld * surface.Point).Z)
                .Set("normalInCamera", [normalInCamera.X, normalInCamera.Y, normalInCamera.Z])
                .Set("uRight", camera.URightOf(feature.Time, surface.Point));
        }

        xml.End();
    }

    /// <summary>This step's keys of the summary.</summary>
    public sealed record Section(FeatureCounts Features);

    /// <summary>A feature in the frame, and at the pixel, where the system has initialised it.</summary>
    private readonly record struct NewFeature(long Id, int Frame, Timestamp Time, Pixel Pixel);
}
