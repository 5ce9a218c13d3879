namespace VslamEval.Tests;

/// <summary>Logs of a simulated system on a made sequence, whose scene is the inside of a sphere of radius 5.</summary>
internal static class MadeRun
{
    public static Pose Truth(int frame) =>
        new(
            Rotation.Exp(0.002 * frame * Vector3d.UnitY),
            0.4 * new Vector3d(Math.Cos(0.2 * frame), Math.Sin(0.2 * frame), Math.Sin(0.13 * frame))
        );

    public static Sequence Sequence(string folder, int frames, Camera? camera = null) =>
        MadeSequence.Create(folder, camera ?? MadeSequence.Stereo, Enumerable.Range(0, frames).Select(Truth));

    /// <summary>Poses whose errors have the given deviation, and the covariance to match times <paramref name="confidence"/>⁻²; tracks of 40 frames.</summary>
    public static void Write(
        Experiment experiment,
        string folder,
        string system,
        double deviation,
        int tracked = int.MaxValue,
        int features = 0,
        double confidence = 1
    )
    {
        var random = new Random((int)experiment.Seed);
        using var reader = new SequenceReader(experiment);
        using var log = LogWriter.Create(folder, system, reader);
        var (camera, world, points) = (reader.Camera, new Random(5).Pose(), new Vector3d[features]);
        double[] Covariance(int size) =>
            [
                .. Enumerable
                    .Range(0, size * size)
                    .Select(i => i % (size + 1) == 0 ? Math.Pow(deviation / confidence, 2) : 0),
            ];
        for (var frame = 0; frame < Math.Min(tracked, reader.FrameCount); frame++)
        {
            log.BeginFrame(frame);
            log.LogPose(
                world
                    * Truth(frame)
                    * (frame == 0 ? Pose.Identity : Pose.Exp(random.Vector(deviation), random.Vector(deviation))),
                Covariance(6)
            );
            log.LogValue("</script> & _{x}", frame % 7);
            for (var slot = 0; slot < features; slot++)
            {
                var id = frame / 40 * features + slot;
                if (frame % 40 == 0)
                {
                    var pixel = new Pixel(random.Next(camera.Width), random.Next(camera.Height));
                    var (origin, ray) = (
                        Truth(frame).Translation,
                        (Truth(frame).Rotation * camera.Unproject(pixel)).Normalized()
                    );
                    points[slot] =
                        origin
                        + (Math.Sqrt(25 - origin.Dot(origin) + Math.Pow(origin.Dot(ray), 2)) - origin.Dot(ray)) * ray;
                    log.LogFeature(id, pixel);
                    log.LogLandmark(id, world * points[slot] + random.Vector(deviation), Covariance(3));
                    continue;
                }

                var ideal = camera.Project(Truth(frame).Inverse() * points[slot]);
                log.LogMeasurement(
                    id,
                    new(
                        ideal.U + random.Gaussian(0.2) + (id == 3 && frame == 17 ? 9 : 0),
                        ideal.V + random.Gaussian(0.2)
                    )
                );
            }

            log.EndFrame(0.01);
        }
    }
}
