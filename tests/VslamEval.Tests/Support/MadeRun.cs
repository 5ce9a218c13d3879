using VslamEval.Sequences;

namespace VslamEval.Tests;

/// <summary>
/// Logs of a simulated system whose errors are known. Its sequence has no rendered images, and its scene is the inside
/// of a sphere around the origin, so that every feature's true point has a closed form.
/// </summary>
internal static class MadeRun
{
    private const double SphereRadius = 5;

    /// <summary>All features are replaced by new ones after this many frames.</summary>
    private const int TrackLength = 40;

    private const double PixelNoise = 0.2;

    // One measurement of the run is a mismatch, which a report must be able to point at.
    private const int MismatchedFeature = 3;
    private const int MismatchedFrame = 17;
    private const double MismatchPixels = 9;

    /// <summary>The true pose: a slow turn on a wavy circle of radius 0.4 m.</summary>
    public static Pose Truth(int frame)
    {
        var rotation = Rotation.Exp(0.002 * frame * Vector3d.UnitY);
        var position = 0.4 * new Vector3d(Math.Cos(0.2 * frame), Math.Sin(0.2 * frame), Math.Sin(0.13 * frame));
        return new Pose(rotation, position);
    }

    public static Sequence Sequence(string folder, int frames, Camera? camera = null) =>
        MadeSequence.Create(folder, camera ?? MadeSequence.Stereo, Enumerable.Range(0, frames).Select(Truth));

    /// <summary>Writes a log in a world frame of its own, which evaluation must align.</summary>
    /// <param name="experiment">Names a sequence made by <see cref="Sequence"/>, and seeds the errors.</param>
    /// <param name="folder">Where the log goes.</param>
    /// <param name="system">The system's name in the log.</param>
    /// <param name="standardDeviation">The standard deviation of the poses' and the landmarks' errors.</param>
    /// <param name="tracked">The log ends after this many frames.</param>
    /// <param name="features">How many features are tracked at a time.</param>
    /// <param name="confidence">The logged standard deviations are the true ones divided by this.</param>
    public static void Write(
        Experiment experiment,
        string folder,
        string system,
        double standardDeviation,
        int tracked = int.MaxValue,
        int features = 0,
        double confidence = 1
    )
    {
        var random = new Random((int)experiment.Seed);
        using var reader = new SequenceReader(experiment);
        using var log = LogWriter.Create(folder, system, reader);
        var mapFromWorld = new Random(5).Pose();
        var variance = Math.Pow(standardDeviation / confidence, 2);
        var truePoints = new Vector3d[features];

        for (var frame = 0; frame < Math.Min(tracked, reader.FrameCount); frame++)
        {
            log.BeginFrame(frame);
            var poseError =
                frame == 0
                    ? Pose.Identity
                    : Pose.Exp(random.Vector(standardDeviation), random.Vector(standardDeviation));
            log.LogPose(mapFromWorld * Truth(frame) * poseError, Diagonal(6, variance));

            // This name breaks any HTML, SVG or TeX into which it is pasted without escaping.
            log.LogValue("</script> & _{x}", frame % 7);

            for (var slot = 0; slot < features; slot++)
            {
                var id = frame / TrackLength * features + slot;
                if (frame % TrackLength == 0)
                {
                    var pixel = new Pixel(random.Next(reader.Camera.Width), random.Next(reader.Camera.Height));
                    truePoints[slot] = PointOnSphere(reader.Camera, Truth(frame), pixel);
                    log.LogFeature(id, pixel);
                    log.LogLandmark(
                        id,
                        mapFromWorld * truePoints[slot] + random.Vector(standardDeviation),
                        Diagonal(3, variance)
                    );
                }
                else
                {
                    var ideal = reader.Camera.Project(Truth(frame).Inverse() * truePoints[slot]);
                    log.LogMeasurement(id, Measure(ideal, id, frame, random));
                }
            }

            log.EndFrame(seconds: 0.01);
        }
    }

    /// <summary>The ray o + t d meets the sphere at the positive root of t² + 2 t o·d + o·o - r² = 0.</summary>
    private static Vector3d PointOnSphere(Camera camera, Pose worldFromCamera, Pixel pixel)
    {
        var origin = worldFromCamera.Translation;
        var direction = (worldFromCamera.Rotation * camera.Unproject(pixel)).Normalized();
        var along = origin.Dot(direction);
        var discriminant = SphereRadius * SphereRadius - origin.Dot(origin) + Math.Pow(along, 2);
        return origin + (Math.Sqrt(discriminant) - along) * direction;
    }

    private static Pixel Measure(Pixel ideal, int id, int frame, Random random)
    {
        var mismatch = id == MismatchedFeature && frame == MismatchedFrame ? MismatchPixels : 0;
        var u = ideal.U + random.Gaussian(PixelNoise) + mismatch;
        var v = ideal.V + random.Gaussian(PixelNoise);
        return new Pixel(u, v);
    }

    private static double[] Diagonal(int size, double variance)
    {
        var byRows = new double[size * size];
        for (var i = 0; i < size; i++)
        {
            byRows[i * size + i] = variance;
        }

        return byRows;
    }
}
