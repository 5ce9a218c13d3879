using VslamEval.Evaluation.Alignment;

namespace VslamEval.Evaluation.Clocks;

/// <summary>
/// The root mean square errors of some poses under one association. The fit always has a scale, since a wrong scale is
/// no matter of clocks.
/// </summary>
/// <param name="Ate">The absolute error of the positions, in metres.</param>
/// <param name="Angle">That of the orientations in radians, under the rotation that suits them best.</param>
/// <param name="StepDistance">The error of the translation over a short stretch, in metres.</param>
/// <param name="StepAngle">The error of the rotation over a short stretch, in radians.</param>
/// <param name="PathSize">How far the true positions spread about their mean, in metres.</param>
internal sealed record ClockErrors(double Ate, double Angle, double StepDistance, double StepAngle, double PathSize)
{
    /// <summary>A smaller path counts as this many metres, so that one at rest has a finite share.</summary>
    private const double MinPathSize = 1e-6;

    // A clock that squeezes the estimate onto a small part of the truth must not gain by that. So distances are
    // compared as shares of the path's size.
    public double AtePerSize => Ate / Math.Max(PathSize, MinPathSize);

    public double StepDistancePerSize => StepDistance / Math.Max(PathSize, MinPathSize);

    /// <param name="stretches">The true and the estimated poses at both ends of each stretch.</param>
    /// <param name="hasOrientations">Without orientations, both angles are 0.</param>
    public static ClockErrors Of(IReadOnlyList<(PosePair From, PosePair To)> stretches, bool hasOrientations)
    {
        PosePair[] starts = [.. stretches.Select(stretch => stretch.From)];
        var fit = new PointFit(Array.ConvertAll(starts, pair => pair.Positions));
        var truthFromEstimate = fit.Best(withScale: true);
        var turn = RotationFit.Best(RotationFit.OrientationSum(starts));

        double ate = 0;
        double angle = 0;
        double stepDistance = 0;
        double stepAngle = 0;
        foreach (var (from, to) in stretches)
        {
            var alignedFrom = truthFromEstimate * from.Estimate;
            var alignedTo = truthFromEstimate * to.Estimate;
            ate += SquaredLength(alignedFrom.Translation - from.Truth.Translation);
            if (!hasOrientations)
            {
                var trueStep = to.Truth.Translation - from.Truth.Translation;
                stepDistance += SquaredLength(alignedTo.Translation - alignedFrom.Translation - trueStep);
                continue;
            }

            var stepError = (from.Truth.Inverse() * to.Truth).Inverse() * (alignedFrom.Inverse() * alignedTo);
            stepDistance += SquaredLength(stepError.Translation);
            stepAngle += SquaredLength(stepError.Rotation.Log());
            angle += SquaredLength((from.Truth.Rotation.Inverse() * turn * from.Estimate.Rotation).Log());
        }

        double Root(double sum) => Math.Sqrt(sum / stretches.Count);
        return new ClockErrors(Root(ate), Root(angle), Root(stepDistance), Root(stepAngle), fit.TrueSize);
    }

    private static double SquaredLength(Vector3d vector) => vector.Dot(vector);
}
