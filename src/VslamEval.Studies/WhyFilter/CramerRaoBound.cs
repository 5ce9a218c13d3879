using VslamEval.Numerics.Bundles;
using VslamEval.Numerics.Cameras;
using VslamEval.Slam.Estimation;
using VslamEval.Slam.Filtering;

namespace VslamEval.Studies.WhyFilter;

/// <summary>The least covariance that an unbiased estimator can reach from a simulation's measurements.</summary>
/// <remarks>
/// <para>
/// With the reprojection errors of bundle adjustment (equation 5 of Strasdat et al.) and the pixel noise σ, the Fisher
/// information of all poses and points is JᵀJ / σ², where J is the Jacobian at the truth. The bound is its inverse. The
/// bundle adjuster gives the last pose's block of (JᵀJ)⁻¹ through the Schur complement. Points have inverse depth in
/// the frame that first saw them (equation 8).
/// </para>
/// <para>
/// One frame is held fixed, which fixes the gauge. A monocular camera leaves the scale free too, so a prior holds the
/// depth of one point. The direction of the last position, which is all that is scored then, does not depend on that
/// prior.
/// </para>
/// </remarks>
internal static class CramerRaoBound
{
    private const double ScalePriorWeight = 1e3;

    /// <summary>
    /// The Cramér-Rao bound on the covariance of the last position along the world's axes, with the given frame as the
    /// start of the path. It is null if the measurements do not determine that position.
    /// </summary>
    public static Matrix3d? OfLastPosition(Simulation simulation, int start)
    {
        var problem = ProblemAtTruth(simulation) with { IsCameraFixed = frame => frame == start };
        var covariance = new BundleCovariance<PosedCamera>(problem, new BundleOptions { Threads = 1 });
        if (covariance.OfCamera(simulation.Poses.Count - 1) is not { } poseCovariance)
        {
            return null;
        }

        // The translation's block comes first. It is for a noise of one pixel, and along the last camera's axes.
        var inCamera = poseCovariance.Get(0, 0);
        var worldFromCamera = simulation.Poses[^1].Rotation.ToMatrix();
        return Setting.Noise * Setting.Noise * worldFromCamera * inCamera * worldFromCamera.Transposed();
    }

    private static BundleProblem<PosedCamera> ProblemAtTruth(Simulation simulation)
    {
        var charts = new InverseDepthChart[simulation.Points.Count];
        var coordinates = new Vector3d[simulation.Points.Count];
        var observations = new List<BundleObservation>();

        void Observe(int frame, List<Measurement> measurements)
        {
            foreach (var measurement in measurements)
            {
                observations.Add(measurement.ToBundleObservation(frame, (int)measurement.Id));
            }
        }

        void Introduce(int frame, List<Measurement> measurements)
        {
            var worldFromAnchor = simulation.Poses[frame];
            foreach (var measurement in measurements)
            {
                var point = (int)measurement.Id;
                var pointInAnchor = worldFromAnchor.Inverse() * simulation.Points[point];
                charts[point] = Estimators.ChartAt(worldFromAnchor);
                coordinates[point] = new Vector3d(pointInAnchor.X, pointInAnchor.Y, 1) / pointInAnchor.Z;
            }

            Observe(frame, measurements);
        }

        Introduce(frame: 0, simulation.First);
        foreach (var (previousFrame, step) in simulation.Steps.Index())
        {
            Introduce(previousFrame, step.Introduced);
            Observe(previousFrame + 1, step.Seen);
        }

        charts[0] = charts[0] with { PriorWeight = simulation.Camera.IsStereo ? 0 : ScalePriorWeight };
        var cameras = simulation.Poses.Select(pose => new PosedCamera(simulation.Camera, pose.Inverse(), charts));
        return new BundleProblem<PosedCamera>([.. cameras], coordinates, observations);
    }
}
