using MathNet.Numerics.LinearAlgebra;
using VslamEval.Slam.Filtering;
using VslamEval.Slam.Stereo;

namespace VslamEval.Tests.Slam;

/// <summary>
/// The stereo filter in a world of points that follows its model exactly: the velocities jump at random, and every
/// measurement has independent Gaussian noise. Every tenth frame adds a bundle, and the oldest points are marginalised.
/// </summary>
internal sealed class SimulatedStereoRun
{
    public static readonly Camera Camera = new()
    {
        Width = 640,
        Height = 480,
        Fx = 500,
        Fy = 480,
        Cx = 310,
        Cy = 245,
        Baseline = 0.12,
    };

    private const double StepSeconds = 1.0 / 30;
    private const double PixelNoise = 0.3;
    private const double InitialSpeed = 0.2;
    private const double VelocityJump = 0.03;
    private const int FramesPerBundle = 10;
    private const int PointsPerBundle = 10;
    private const int MaxPoints = 25;

    private static readonly double InverseDepthPerDisparity = 1 / (Camera.Fx * Camera.Baseline);

    private readonly Random _random;
    private readonly BundleFilter _filter = new(InitialSpeed, InitialSpeed);
    private readonly List<Landmark> _landmarks = [];
    private ConstantVelocity _truth;

    public SimulatedStereoRun(int seed)
    {
        _random = new Random(seed);
        _truth = new ConstantVelocity(Pose.Identity, _random.Vector(InitialSpeed), _random.Vector(InitialSpeed));
    }

    public void Run(int frames)
    {
        for (var frame = 0; frame < frames; frame++)
        {
            if (frame % FramesPerBundle == 0)
            {
                AddBundle();
                RemoveOldest();
            }

            MoveCamera();
            _filter.Predict(StepSeconds);
            _filter.AddProcessNoise(VelocityJump, VelocityJump);
            MeasureAll();
        }
    }

    /// <summary>The normalised estimation error squared (NEES) of the present pose.</summary>
    public double PoseNees()
    {
        var (translation, rotation) = (_filter.WorldFromCamera.Inverse() * _truth.WorldFromCamera).Log();
        var error = Vector<double>.Build.Dense(DenseOracle.Flatten(translation, rotation));
        return error * _filter.PoseCovariance.ToMathNet().Solve(error);
    }

    private void AddBundle()
    {
        var inCamera = new List<Vector3d>();
        for (var i = 0; i < PointsPerBundle; i++)
        {
            var depth = 2 + 2 * _random.NextDouble();
            var pixel = new Pixel(_random.Next(Camera.Width), _random.Next(Camera.Height));
            inCamera.Add(depth * Camera.Unproject(pixel));
        }

        var inverseDepthNoise = PixelNoise * InverseDepthPerDisparity;
        var priors = new List<PointPrior>();
        foreach (var point in inCamera)
        {
            var inverseDepth = 1 / point.Z + _random.Gaussian(inverseDepthNoise);
            priors.Add(new PointPrior(point / point.Z, inverseDepth, inverseDepthNoise));
        }

        var estimates = _filter.AddBundle(priors);
        foreach (var (estimate, point) in estimates.Zip(inCamera))
        {
            _landmarks.Add(new Landmark(estimate, _truth.WorldFromCamera * point));
        }
    }

    private void RemoveOldest()
    {
        var oldest = _landmarks.SkipLast(MaxPoints).Select(landmark => landmark.Estimate).ToList();
        _filter.Remove(oldest);
        _landmarks.RemoveRange(0, oldest.Count);
    }

    private void MoveCamera()
    {
        var linear = _truth.Linear + _random.Vector(VelocityJump);
        var angular = _truth.Angular + _random.Vector(VelocityJump);
        _truth = new ConstantVelocity(_truth.WorldFromCamera, linear, angular).After(StepSeconds);
    }

    private void MeasureAll()
    {
        var measurements = new List<LinearMeasurement>();
        foreach (var (estimate, truePosition) in _landmarks)
        {
            var inCamera = _truth.WorldFromCamera.Inverse() * truePosition;
            var pixel = Camera.Project(inCamera);
            var disparity = 1 / (InverseDepthPerDisparity * inCamera.Z);
            var measured = new Vector3d(pixel.U, pixel.V, disparity) + _random.Vector(PixelNoise);

            var innovation = measured - estimate.Project(Camera, _filter.WorldFromCamera);
            var jacobian = estimate.ProjectionJacobian(Camera, _filter.WorldFromCamera);
            measurements.Add(new LinearMeasurement(jacobian, DenseOracle.Flatten(innovation), PixelNoise * PixelNoise));
        }

        _filter.PrepareUpdate(measurements);
        Assert.True(_filter.TryUpdate(accepted: [.. measurements.Select(_ => true)]));
    }

    private sealed record Landmark(AnchoredPoint Estimate, Vector3d TruePosition);
}
