using VslamEval.Rendering;

namespace VslamEval.Evaluation;

/// <summary>Where a perfect matcher would have found a feature, and whether something hid it from the left eye.</summary>
/// <param name="Pixel">In the left image.</param>
/// <param name="URight">For a stereo camera.</param>
/// <param name="Occluded">Whether it was hidden.</param>
/// <param name="Velocity">Of its image, in pixels a second, over the shutter interval.</param>
/// <param name="Angle">Between the line of sight and the surface's normal, in degrees.</param>
internal readonly record struct IdealMeasurement(
    Pixel Pixel,
    double? URight,
    bool Occluded,
    Pixel Velocity,
    double Angle
)
{
    /// <summary>The ideal measurements of each frame that the log has, in its order. A feature behind the camera has null.</summary>
    public static IEnumerable<Dictionary<long, IdealMeasurement?>> ReadFrames(StepContext context)
    {
        using var input = new XmlInput(context.Input(ResultFiles.TrueMeasurements), "measurements");
        foreach (var frame in input.Children())
        {
            yield return frame.Children.ToDictionary(
                ideal => ideal.Long("id"),
                ideal =>
                    ideal.Has("u")
                        ? new IdealMeasurement(
                            ideal.Pixel(),
                            ideal.OptionalReal("uRight", Bounds.Any),
                            ideal.Flag("occluded"),
                            new(ideal.Real("uRate"), ideal.Real("vRate")),
                            ideal.Real("angle")
                        )
                        : (IdealMeasurement?)null
            );
        }
    }
}

internal sealed class TrueMeasurementsStep()
    : BuiltInStep("true-measurements", [Log, Sequence, ResultFiles.TrueFeatures], [ResultFiles.TrueMeasurements])
{
    public override async Task RunAsync(StepContext context, CancellationToken cancellationToken)
    {
        var features = TrueFeatures.Load(context).ById;
        var camera = context.Sequence.IsRendered
            ? new MovingCamera(context.Camera, TrajectoryXml.Load(context.Sequence.TrajectoryFile))
            : null;
        using var log = context.OpenLog().WithoutLandmarks();
        using var file = new StreamWriter(
            context.Output(ResultFiles.TrueMeasurements),
            append: false,
            TextFile.Utf8,
            1 << 16
        );
        var xml = new XmlOutput(file).Start("measurements").Set("version", 1);
        var frames = context
            .FramesOf(log, cancellationToken)
            .Select(frame =>
                (
                    frame.Index,
                    Sightings: frame
                        .Measurements.Where(measurement => features.GetValueOrDefault(measurement.Id) is not null)
                        .Select(measurement =>
                            Sighting.Of(
                                camera!,
                                context.Sequence.Frame(frame.Index).Time,
                                measurement.Id,
                                features[measurement.Id]!.Value
                            )
                        )
                        .ToList()
                )
            );
        RayTracer? tracer = null;
        foreach (var batch in Batches(frames))
        {
            var rays = batch
                .SelectMany(frame => frame.Sightings)
                .Where(sighting => sighting.Pixel is not null)
                .Select(sighting => sighting.LineOfSight)
                .ToList();
            var hits = new Queue<Hit?>(
                rays.Count == 0
                    ? []
                    : await (
                        tracer ??= await RayTracer.OpenAsync(context.Sequence, context.ScratchFolder, cancellationToken)
                    ).TraceAsync(rays, cancellationToken)
            );
            foreach (var (index, sightings) in batch)
            {
                xml.Start("frame").Set("index", index);
                sightings.ForEach(sighting => Write(xml, camera!, context.Sequence.Frame(index).Time, sighting, hits));
                xml.End();
            }

            // A batch grows old while POV-Ray works on it, and the collector would let a dozen dead ones pile up.
            if (rays.Count > RayTracer.BatchSize / 2)
            {
                GC.Collect();
            }
        }

        xml.End();
    }

    private static IEnumerable<List<(int Index, List<Sighting> Sightings)>> Batches(
        IEnumerable<(int Index, List<Sighting> Sightings)> frames
    )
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

    private static void Write(XmlOutput xml, MovingCamera camera, Timestamp time, Sighting sighting, Queue<Hit?> hits)
    {
        xml.Start("measurement").Set("id", sighting.Id);
        if (sighting.Pixel is { } pixel)
        {
            // Without a shutter, a millisecond gives the velocity at the frame's time.
            var (point, span) = (sighting.Feature.Point, Math.Max(camera.Camera.Shutter, 1e-3));
            var (from, to) = (camera.Project(time.Plus(-span / 2), point), camera.Project(time.Plus(span / 2), point));
            var angle = double.RadiansToDegrees(
                Math.Acos(Math.Clamp(-sighting.Feature.Normal.Dot(sighting.LineOfSight.Direction), -1, 1))
            );
            double Rate(double? pixels) =>
                pixels is { } moved && double.IsFinite(moved) ? Math.Round(moved / span, 3) : 0;
            xml.SetPixel(pixel)
                .Set("uRight", camera.Camera.IsStereo ? camera.Project(time, point, eye: 1)?.U : null)
                .Set("occluded", sighting.IsHiddenBy(hits.Dequeue()) ? "true" : "false")
                .Set("uRate", Rate(to?.U - from?.U))
                .Set("vRate", Rate(to?.V - from?.V))
                .Set("angle", Math.Round(angle, 3));
        }

        xml.End();
    }

    /// <summary>The pixel is null behind the camera, and the eye is where it was when that row was exposed.</summary>
    private readonly record struct Sighting(long Id, TrueFeature Feature, Pixel? Pixel, Vector3d Eye)
    {
        public Ray LineOfSight => new(Eye, (Feature.Point - Eye).Normalized());

        private double Distance => (Feature.Point - Eye).Length;

        public static Sighting Of(MovingCamera camera, Timestamp time, long id, TrueFeature feature) =>
            camera.Project(time, feature.Point) is { } pixel
                ? new(
                    id,
                    feature,
                    pixel,
                    camera.WorldFromEye(time, Math.Clamp(pixel.V, 0, camera.Camera.Height)).Translation
                )
                : new(id, feature, null, default);

        /// <summary>
        /// Hidden by a nearer surface, or as the far side of a sheet that has no thickness. The allowances are for surfaces that
        /// POV-Ray finds by iteration, and for the bent normals of smooth meshes.
        /// </summary>
        public bool IsHiddenBy(Hit? first) =>
            first?.Distance < Distance - Math.Max(1e-3, 1e-4 * Distance)
            || Feature.Normal.Dot(LineOfSight.Direction) > 0.05;
    }
}
