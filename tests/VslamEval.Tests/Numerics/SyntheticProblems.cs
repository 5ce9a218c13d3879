using VslamEval.Numerics.Bundles;
using VslamEval.Numerics.Cameras;

namespace VslamEval.Tests.Numerics;

/// <summary>Small bundle adjustment problems whose truth is known.</summary>
internal static class SyntheticProblems
{
    public static readonly Camera StereoCamera = new()
    {
        Width = 640,
        Height = 480,
        Fx = 500,
        Fy = 480,
        Cx = 310,
        Cy = 245,
        Baseline = 0.12,
    };

    /// <summary>The disparity of a point at a depth of 1, which is the focal length times the baseline.</summary>
    private const double DisparityAtUnitDepth = 60;

    /// <summary>
    /// Makes cameras near the origin that all see all points of a cloud 4 m ahead. A third of the observations are
    /// monocular. The problem has the same observations as the truth, but starts a little off it.
    /// </summary>
    /// <param name="seed">Decides all random draws.</param>
    /// <param name="cameras">The number of cameras.</param>
    /// <param name="points">The number of points.</param>
    /// <param name="noise">The standard deviation of the observations, in pixels.</param>
    public static (BundleProblem<PosedCamera> Problem, BundleProblem<PosedCamera> Truth) Create(
        int seed,
        int cameras,
        int points,
        double noise
    )
    {
        var random = new Random(seed);
        var trueCameras = new PosedCamera[cameras];
        for (var i = 0; i < cameras; i++)
        {
            var rotation = Rotation.Exp(random.Vector(0.08));
            trueCameras[i] = new PosedCamera(StereoCamera, new Pose(rotation, random.Vector(0.3)));
        }

        var truePoints = new Vector3d[points];
        for (var i = 0; i < points; i++)
        {
            truePoints[i] = 4 * Vector3d.UnitZ + random.Vector(0.5);
        }

        var observations = Observe(trueCameras, truePoints, random, noise);
        var truth = new BundleProblem<PosedCamera>(trueCameras, truePoints, observations);

        var error = new double[truth.ParameterCount()];
        for (var i = 0; i < error.Length; i++)
        {
            error[i] = random.Gaussian(0.015);
        }

        return (truth.Plus(error), truth);
    }

    /// <summary>The length of a step, which has the entries of all cameras and then those of all points.</summary>
    public static int ParameterCount(this BundleProblem<PosedCamera> problem) =>
        PoseStep.Size * problem.Cameras.Length + 3 * problem.Points.Length;

    /// <summary>A problem that can be solved without changing this one.</summary>
    public static BundleProblem<PosedCamera> Copy(this BundleProblem<PosedCamera> problem) =>
        problem with
        {
            Cameras = [.. problem.Cameras],
            Points = [.. problem.Points],
        };

    /// <summary>A copy that is moved by a step. The entries of what is fixed are ignored.</summary>
    public static BundleProblem<PosedCamera> Plus(this BundleProblem<PosedCamera> problem, double[] step)
    {
        var moved = problem.Copy();
        for (var i = 0; i < moved.Cameras.Length; i++)
        {
            if (!problem.IsCameraFixed(i))
            {
                moved.Cameras[i] = moved.Cameras[i].Plus(step.AsSpan(PoseStep.Size * i));
            }
        }

        for (var i = 0; i < moved.Points.Length; i++)
        {
            if (!problem.IsPointFixed(i))
            {
                var first = PoseStep.Size * moved.Cameras.Length + 3 * i;
                moved.Points[i] += new Vector3d(step[first], step[first + 1], step[first + 2]);
            }
        }

        return moved;
    }

    private static List<BundleObservation> Observe(
        PosedCamera[] cameras,
        Vector3d[] points,
        Random random,
        double noise
    )
    {
        var observations = new List<BundleObservation>();
        for (var camera = 0; camera < cameras.Length; camera++)
        {
            for (var point = 0; point < points.Length; point++)
            {
                var inCamera = cameras[camera].CameraFromWorld * points[point];
                var exact = StereoCamera.Project(inCamera);
                var u = exact.U + random.Gaussian(noise);
                var v = exact.V + random.Gaussian(noise);

                var isMonocular = (observations.Count + camera) % 3 == 0;
                var exactURight = exact.U - DisparityAtUnitDepth / inCamera.Z;
                var uRight = isMonocular ? double.NaN : exactURight + random.Gaussian(noise);
                observations.Add(new BundleObservation(camera, point, u, v, uRight));
            }
        }

        return observations;
    }
}
