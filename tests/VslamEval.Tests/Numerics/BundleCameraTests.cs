using VslamEval.Numerics.Bundles;
using VslamEval.Numerics.Cameras;
using VslamEval.Numerics.Dense;

namespace VslamEval.Tests.Numerics;

/// <summary>The cameras' analytic Jacobians. The oracle is central differences of their own residuals.</summary>
public class BundleCameraTests
{
    [Fact]
    public void The_Jacobians_match_central_differences()
    {
        var pose = new Random(1).Pose(0.3);
        var stereo = new BundleObservation(Camera: 0, Point: 0, U: 300, V: 200, URight: 280);
        var monocular = new BundleObservation(Camera: 0, Point: 0, U: 300, V: 200);

        var withCartesianPoints = new PosedCamera(SyntheticProblems.StereoCamera, pose);
        var cartesianPoint = new Vector3d(0.4, -0.3, 4);
        AssertJacobiansMatch(withCartesianPoints, cartesianPoint, stereo);
        AssertJacobiansMatch(withCartesianPoints, cartesianPoint, monocular);

        var anchorRotation = Rotation.Exp(new Vector3d(0.1, 0.2, -0.1)).ToMatrix();
        var chart = new InverseDepthChart(anchorRotation, new Vector3d(0.3, -0.2, 0.1), Prior: 0.5, PriorWeight: 2);
        var pointInFront = new Vector3d(0.3, -0.2, 0.4);
        var pointBeyondInfinity = new Vector3d(0.3, -0.2, -0.1);
        Distortion?[] lenses =
        [
            null,
            new RadialTangential(-0.3, 0.1, 0.01, -0.02, 0.03),
            new Equidistant(0.1, -0.05, 0.02, 0.01),
        ];
        foreach (var lens in lenses)
        {
            var calibration = SyntheticProblems.StereoCamera with { Distortion = lens };
            var withInverseDepths = new PosedCamera(calibration, pose, [chart]);
            AssertJacobiansMatch(withInverseDepths, pointInFront, stereo);
            AssertJacobiansMatch(withInverseDepths, pointBeyondInfinity, monocular);
        }

        var balCamera = new BalCamera(pose, focal: 400, k1: -0.2, k2: 0.05);
        AssertJacobiansMatch(
            balCamera,
            new Vector3d(0.9, -0.7, -3),
            new BundleObservation(Camera: 0, Point: 0, U: 30, V: 20)
        );
    }

    /// <summary>Checks the Jacobians by the camera and by the point as one matrix, side by side.</summary>
    private static void AssertJacobiansMatch<TCamera>(TCamera camera, Vector3d point, BundleObservation observation)
        where TCamera : struct, IBundleCamera<TCamera>
    {
        var jacobian = new Matrix(rows: 3, columns: TCamera.ParameterCount + 3);
        var byPoint = camera.Linearise(point, observation, jacobian.Data, jacobian.Stride);
        for (var row = 0; row < 3; row++)
        {
            for (var column = 0; column < 3; column++)
            {
                jacobian[row, TCamera.ParameterCount + column] = byPoint[row, column];
            }
        }

        double[] ResidualAfter(double[] step)
        {
            var movedPoint = point + new Vector3d(step[^3], step[^2], step[^1]);
            Assert.True(camera.Plus(step).TryResidual(movedPoint, observation, out var residual));
            return [residual.X, residual.Y, residual.Z];
        }

        Near.Jacobian(jacobian, ResidualAfter);
    }
}
