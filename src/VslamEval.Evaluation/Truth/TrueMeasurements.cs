using VslamEval.Rendering;

namespace VslamEval.Evaluation;

/// <summary>Where a perfect matcher would have found a feature, and whether something hid it from the left eye.</summary>
internal readonly record struct IdealMeasurement(Pixel Pixel, double? URight, bool Occluded)
{
    /// <summary>The ideal measurements of each frame that the log has, in its order. A feature behind the camera has null.</summary>
    public static IEnumerable<Dictionary<long, IdealMeasurement?>> ReadFrames(StepContext context)
    {
        using var input = new XmlInput(context.Input(ResultFiles.TrueMeasurements), "measurements");
        foreach (var frame in input.Children())
        {
            yield return frame.Children.ToDictionary(
                ideal => ideal.Long("id"),
                ideal => ideal.Has("u") ? new IdealMeasurement(ideal.Pixel(), ideal.OptionalReal("uRight", Bounds.Any), ideal.Text("occluded") == "true") : (IdealMeasurement?)null);
        }
    }
}

internal sealed class TrueMeasurementsStep()
    : BuiltInStep("true-measurements", [Log, Sequence, ResultFiles.TrueTrajectory, ResultFiles.TrueFeatures], [ResultFiles.TrueMeasurements])
{
    public override async Task RunAsync(StepContext context, CancellationToken cancellationToken)
    {
        var (trajectory, features) = (new TrueTrajectory(context), TrueFeatures.Load(context).ById);
        using var log = context.OpenLog().WithoutLandmarks();
        using var file = new StreamWriter(context.Output(ResultFiles.TrueMeasurements), append: false, TextFile.Utf8, 1 << 16);
        var xml = new XmlOutput(file).Start("measurements").Set("version", 1);
        var frames = context.FramesOf(log, cancellationToken).Select(frame => (frame.Index, Sightings: frame.Measurements
            .Where(measurement => features.GetValueOrDefault(measurement.Id) is not null)
            .Select(measurement => new Sighting(measurement.Id, features[measurement.Id]!.Value, trajectory[frame.Index]!.Value)).ToList()));
        RayTracer? tracer = null;
        foreach (var batch in Batches(frames))
        {
            var rays = batch.SelectMany(frame => frame.Sightings).Where(sighting => sighting.IsInFront).Select(sighting => sighting.LineOfSight).ToList();
            var hits = new Queue<Hit?>(rays.Count == 0 ? []
                : await (tracer ??= await RayTracer.OpenAsync(context.Sequence, context.ScratchFolder, cancellationToken)).TraceAsync(rays, cancellationToken));
            foreach (var (index, sightings) in batch)
            {
                xml.Start("frame").Set("index", index);
                sightings.ForEach(sighting => Write(xml, context.Camera, sighting, hits));
                xml.End();
            }
        }

        xml.End();
    }

    private static IEnumerable<List<(int Index, List<Sighting> Sightings)>> Batches(IEnumerable<(int Index, List<Sighting> Sightings)> frames)
    {
        var (batch, size) = (new List<(int, List<Sighting>)>(), 0);
        foreach (var frame in frames)
        {
            batch.Add(frame);
            if ((size += frame.Sightings.Count + 1) >= RayTracer.BatchSize)
            {
                yield return batch;
                (batch, size) = ([], 0);
            }
        }

        yield return batch;
    }

    private static void Write(XmlOutput xml, Camera camera, Sighting sighting, Queue<Hit?> hits)
    {
        xml.Start("measurement").Set("id", sighting.Id);
        if (sighting.IsInFront)
        {
            xml.SetPixel(camera.Project(sighting.InCamera)).Set("uRight", camera.IsStereo ? camera.Project(camera.LeftFromRight.Inverse() * sighting.InCamera).U : null)
                .Set("occluded", sighting.IsHiddenBy(hits.Dequeue()) ? "true" : "false");
        }

        xml.End();
    }

    private readonly record struct Sighting(long Id, TrueFeature Feature, Pose WorldFromCamera)
    {
        public Vector3d InCamera => WorldFromCamera.Inverse() * Feature.Point;

        public bool IsInFront => InCamera.Z > 1e-9;

        public Ray LineOfSight => new(WorldFromCamera.Translation, (Feature.Point - WorldFromCamera.Translation).Normalized());

        /// <summary>
        /// Hidden by a nearer surface, or as the far side of a sheet that has no thickness. The allowances are for surfaces that
        /// POV-Ray finds by iteration, and for the bent normals of smooth meshes.
        /// </summary>
        public bool IsHiddenBy(Hit? first) =>
            first?.Distance < InCamera.Length - Math.Max(1e-3, 1e-4 * InCamera.Length) || Feature.Normal.Dot(LineOfSight.Direction) > 0.05;
    }
}
