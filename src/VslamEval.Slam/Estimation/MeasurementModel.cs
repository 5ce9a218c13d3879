using VslamEval.Numerics.Bundles;
using VslamEval.Numerics.Cameras;
using VslamEval.Slam.Filtering;

namespace VslamEval.Slam.Estimation;

/// <summary>Where the blocks of three columns start in the Jacobian of a measurement.</summary>
internal static class JacobianBlock
{
    public const int Point = 0;
    public const int AnchorTranslation = 3;
    public const int AnchorRotation = 6;
    public const int PoseTranslation = 9;
    public const int PoseRotation = 12;
    public const int ColumnCount = 15;

    /// <summary>The column of the point's ρ.</summary>
    public const int InverseDepth = Point + 2;

    /// <summary>The columns before this belong to the map, and the rest to the latest pose.</summary>
    public const int Pose = PoseTranslation;
}

/// <summary>A frame's measurements, linearised at one state.</summary>
/// <param name="Measurements">Those whose points have a projection.</param>
/// <param name="ChiSquare">The sum of the losses of all of them, over the variance of the noise.</param>
internal readonly record struct Linearisation(List<LinearisedMeasurement> Measurements, double ChiSquare);

/// <summary>The information filter's reprojection error, equation 9 of Strasdat et al., and its Jacobian.</summary>
/// <remarks>
/// A measurement depends on its point, and on the latest pose T and the point's anchor A only through
/// cameraFromAnchor = T A⁻¹ = (R, t). A <see cref="PosedCamera"/> at that pose gives the Jacobian by the point, and the
/// Jacobians Jτ and Jθ by the translation and rotation of T. A step δ of the anchor has the effect of the step
/// -Adjoint(R, t) δ of the pose, so the Jacobians by the anchor are -Jτ R and -(Jθ + Jτ [t]×) R. A point that is
/// measured in its own anchor depends on neither pose, and has the point's block alone.
/// </remarks>
internal static class MeasurementModel
{
    /// <summary>With this chart, a camera takes the anchor's frame for the world.</summary>
    private static readonly InverseDepthChart[] ChartOfAnchor = [new(Matrix3d.Identity, Origin: Vector3d.Zero)];

    /// <summary>Linearises measurements that were made from the state's latest pose.</summary>
    public static Linearisation Linearise(
        FilterState state,
        IEnumerable<Measurement> measurements,
        EstimatorOptions options
    )
    {
        var viewsOfAnchors = state.Poses.Values.ToDictionary(anchor => anchor.Frame, anchor => ViewOf(state, anchor));
        var linearised = new List<LinearisedMeasurement>();
        var losses = 0.0;
        foreach (var measurement in measurements)
        {
            var point = state.Points[measurement.Id];
            var view = viewsOfAnchors[point.AnchorFrame];
            var observation = measurement.ToBundleObservation(camera: 0, point: 0);
            if (!view.Camera.TryResidual(point.Coordinates, observation, out var residual))
            {
                losses += options.Loss.Of(Loss.SquareWithoutProjection);
                continue;
            }

            var squaredError = residual.Dot(residual);
            losses += options.Loss.Of(squaredError);
            var weight = Math.Sqrt(options.Loss.Slope(squaredError)) / options.Noise;
            linearised.Add(Linearise(view, point, observation, residual, weight));
        }

        return new Linearisation(linearised, losses / (options.Noise * options.Noise));
    }

    private static AnchorView ViewOf(FilterState state, FilterPose anchor)
    {
        var cameraFromAnchor = state.LatestFrom(anchor);
        var camera = new PosedCamera(state.Camera, cameraFromAnchor, ChartOfAnchor);
        return new AnchorView(anchor, state.Latest, camera, cameraFromAnchor.Rotation.Inverse().ToMatrix());
    }

    private static LinearisedMeasurement Linearise(
        AnchorView view,
        FilterPoint point,
        in BundleObservation observation,
        Vector3d residual,
        double weight
    )
    {
        Span<double> byPose = stackalloc double[3 * PoseStep.Size];
        var byPoint = weight * view.Camera.Linearise(point.Coordinates, observation, byPose, stride: PoseStep.Size);

        var isInOwnAnchor = view.Anchor.Frame == view.Latest.Frame;
        var columnCount = isInOwnAnchor ? FilterPoint.Size : JacobianBlock.ColumnCount;
        var result = new LinearisedMeasurement(new int[columnCount], new Vector3d[columnCount], weight * residual);
        result.SetTransposedBlock(JacobianBlock.Point, point.Index, byPoint.Transposed());
        if (isInOwnAnchor)
        {
            return result;
        }

        var byTranslation = weight * ThreeColumnsOf(byPose, PoseStep.Translation);
        var byRotation = weight * ThreeColumnsOf(byPose, PoseStep.Rotation);
        result.SetTransposedBlock(
            JacobianBlock.PoseTranslation,
            view.Latest.TranslationIndex,
            byTranslation.Transposed()
        );
        result.SetTransposedBlock(JacobianBlock.PoseRotation, view.Latest.RotationIndex, byRotation.Transposed());

        var anchorInCamera = view.Camera.CameraFromWorld.Translation;
        var byRotationAboutAnchor = byRotation + byTranslation * Matrix3d.Skew(anchorInCamera);
        var negatedInverseRotation = -1 * view.InverseRotation;
        result.SetTransposedBlock(
            JacobianBlock.AnchorTranslation,
            view.Anchor.TranslationIndex,
            negatedInverseRotation * byTranslation.Transposed()
        );
        result.SetTransposedBlock(
            JacobianBlock.AnchorRotation,
            view.Anchor.RotationIndex,
            negatedInverseRotation * byRotationAboutAnchor.Transposed()
        );
        return result;
    }

    private static Matrix3d ThreeColumnsOf(ReadOnlySpan<double> byPose, int firstColumn)
    {
        return new Matrix3d(
            MatrixBlocks.Vector(byPose[firstColumn..]),
            MatrixBlocks.Vector(byPose[(PoseStep.Size + firstColumn)..]),
            MatrixBlocks.Vector(byPose[(2 * PoseStep.Size + firstColumn)..])
        );
    }

    /// <summary>What the measurements of all points of one anchor share.</summary>
    /// <param name="Anchor">The pose A.</param>
    /// <param name="Latest">The pose T.</param>
    /// <param name="Camera">The latest camera, posed relative to the anchor.</param>
    /// <param name="InverseRotation">Rᵀ.</param>
    private sealed record AnchorView(
        FilterPose Anchor,
        FilterPose Latest,
        PosedCamera Camera,
        Matrix3d InverseRotation
    );
}
