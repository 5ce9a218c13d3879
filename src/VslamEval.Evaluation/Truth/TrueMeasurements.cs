using VslamEval.Rendering;

namespace VslamEval.Evaluation;

/// <summary>Where a perfect matcher would have found a feature, and whether something hid it from the left eye.</summary>
/// <param name="Pixel">In the left image.</param>
/// <param name="URight">For a stereo camera.</param>
/// <param name="Occluded">Whether it was hidden.</param>
/// <param name="Velocity">Of its image, in pixels a second, over the shutter interval.</param>
/// <param name="Angle">Between the line of sight and the surface's normal, in degrees.</param>
internal readonly record struct IdealMeasurement(Pixel Pixel, double? URight, bool Occluded, Pixel Velocity, double Angle)
{
    /// <summary>The ideal measurements of each frame that the log has, in its order. A feature behind the camera has null.</summary>
    public static IEnumerable<Dictionary<long, IdealMeasurement?>> ReadFrames(StepContext context)
    {
        using var input = new XmlInput(context.Input(ResultFiles.TrueMeasurements), "measurements");
        foreach (var frame in input.Children())
        {
            yield return frame.Children.ToDictionary(
                ideal => ideal.Long("id"),
                ideal => ideal.Has("u")
                    ? new IdealMeasurement(ideal.Pixel(), ideal.OptionalReal("uRight", Bounds.Any), ideal.Flag("occluded"), new(ideal.Real("uRate"), ideal.Real("vRate")), ideal.Real("angle"))
                    : (IdealMeasurement?)null);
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
        var motion = context.Sequence.IsRendered ? TrajectoryXml.Load(context.Sequence.TrajectoryFile) : null;

        // Without a shutter, a millisecond gives the velocity at the frame's time.
        var span = Math.Max(context.Camera.Shutter, 1e-3);
        Pose CameraFromWorld(int frame, double side) => motion!.At(new(context.Sequence.Frame(frame).Time.Nanoseconds + (long)(side * span * 1e9))).Inverse();
        RayTracer? tracer = null;
        foreach (var batch in Batches(frames))
        {
            var rays = batch.SelectMany(frame => frame.Sightings).Where(sighting => sighting.IsInFront).Select(sighting => sighting.LineOfSight).ToList();
            var hits = new Queue<Hit?>(rays.Count == 0 ? []
                : await (tracer ??= await RayTracer.OpenAsync(context.Sequence, context.ScratchFolder, cancellationToken)).TraceAsync(rays, cancellationToken));
            foreach (var (index, sightings) in batch)
            {
                xml.Start("frame").Set("index", index);
                var (opening, closing) = sightings.Count > 0 ? (CameraFromWorld(index, -0.5), CameraFromWorld(index, 0.5)) : default;
                sightings.ForEach(sighting => Write(xml, context.Camera, sighting, hits, (opening, closing, span)));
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

    private static void Write(XmlOutput xml, Camera camera, Sighting sighting, Queue<Hit?> hits, (Pose Opening, Pose Closing, double Seconds) shutter)
    {
        xml.Start("measurement").Set("id", sighting.Id);
        if (sighting.IsInFront)
        {
            xml.SetPixel(camera.Project(sighting.InCamera)).Set("uRight", camera.IsStereo ? camera.Project(camera.LeftFromRight.Inverse() * sighting.InCamera).U : null)
                .Set("occluded", sighting.IsHiddenBy(hits.Dequeue()) ? "true" : "false");
            var (from, to) = (camera.Project(shutter.Opening * sighting.Feature.Point), camera.Project(shutter.Closing * sighting.Feature.Point));
            var angle = double.RadiansToDegrees(Math.Acos(Math.Clamp(-sighting.Feature.Normal.Dot(sighting.LineOfSight.Direction), -1, 1)));
            double Rate(double pixels) => double.IsFinite(pixels) ? Math.Round(pixels / shutter.Seconds, 3) : 0;
            xml.Set("uRate", Rate(to.U - from.U)).Set("vRate", Rate(to.V - from.V)).Set("angle", Math.Round(angle, 3));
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
