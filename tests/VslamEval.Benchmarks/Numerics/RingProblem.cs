using MathNet.Numerics.Distributions;
using VslamEval.Datasets.Bundles;
using VslamEval.Numerics.Cameras;

namespace VslamEval.Benchmarks.Numerics;

/// <summary>
/// Makes a bundle adjustment problem of any size. The cameras stand on a ring and look inwards, and five of the nearest
/// sixty see each point. The starting values are the true ones with a small error.
/// </summary>
internal sealed class RingProblem(int cameraCount)
{
    public const int ViewsPerPoint = 5;
    public const double PixelNoise = 0.5;

    /// <summary>
    /// Each view of a point is drawn from a stretch of its own of this many cameras, so none comes twice.
    /// </summary>
    private const int CamerasPerStretch = 12;

    private const double CameraRadius = 20;
    private const double PointRadius = 10;
    private const double FocalLength = 500;
    private const double PoseError = 0.005;
    private const double PointError = 0.05;

    private readonly Random _random = new(1);

    public BalFile Generate(int pointCount)
    {
        var cameras = new BalCamera[cameraCount];
        for (var i = 0; i < cameraCount; i++)
        {
            var worldFromCamera = new Pose(TurnTo(i), TurnTo(i) * new Vector3d(0, Noise(0.5), CameraRadius));
            cameras[i] = new BalCamera(worldFromCamera.Inverse(), FocalLength, 0, 0);
        }

        var points = new Vector3d[pointCount];
        for (var i = 0; i < pointCount; i++)
        {
            points[i] = TurnTo(i % cameraCount) * new Vector3d(Noise(1.5), Noise(1.5), PointRadius + Noise(1));
        }

        var observations = new List<BalObservation>();
        for (var point = 0; point < pointCount; point++)
        {
            for (var view = 0; view < ViewsPerPoint; view++)
            {
                var camera = DrawCamera(point, view);

                // Against a measurement at the origin, the residual is the projection itself.
                if (cameras[camera].TryResidual(points[point], default, out var pixel))
                {
                    observations.Add(
                        new BalObservation(camera, point, pixel.X + Noise(PixelNoise), pixel.Y + Noise(PixelNoise))
                    );
                }
            }
        }

        return new BalFile(
            [.. observations],
            Array.ConvertAll(cameras, camera => Perturb(camera).ToNumbers()),
            Array.ConvertAll(points, Perturb)
        );
    }

    private Rotation TurnTo(int camera) => Rotation.Exp(Math.Tau * camera / cameraCount * Vector3d.UnitY);

    private int DrawCamera(int point, int view)
    {
        var firstNearCamera = point + cameraCount - ViewsPerPoint * CamerasPerStretch / 2;
        return (firstNearCamera + CamerasPerStretch * view + _random.Next(CamerasPerStretch)) % cameraCount;
    }

    /// <summary>Moves the pose, which is the first six of a camera's nine parameters.</summary>
    private BalCamera Perturb(BalCamera camera)
    {
        var step = new double[9];
        for (var i = 0; i < 6; i++)
        {
            step[i] = Noise(PoseError);
        }

        return camera.Plus(step);
    }

    private Vector3d Perturb(Vector3d point) =>
        point + new Vector3d(Noise(PointError), Noise(PointError), Noise(PointError));

    private double Noise(double standardDeviation) => standardDeviation * Normal.Sample(_random, 0, 1);
}
