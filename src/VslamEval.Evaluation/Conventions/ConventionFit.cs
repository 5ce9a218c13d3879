using VslamEval.Evaluation.Alignment;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Evaluation.Conventions;

/// <summary>
/// How well an estimate fits the truth under one reading of their conventions. The fit always has a scale, since a
/// wrong scale is no matter of convention.
/// </summary>
/// <param name="Alignment">The fit of the estimate onto the truth.</param>
/// <param name="Ate">The root mean square of the position error, in metres.</param>
/// <param name="Angle">The root mean square of the rotation error, in radians.</param>
/// <param name="Cost">Both in one number: that angle, plus the position error as a share of the path's size.</param>
internal sealed record ConventionFit(TrajectoryAlignment Alignment, double Ate, double Angle, double Cost)
{
    /// <summary>A smaller path counts as this many metres, so that one at rest has a finite cost.</summary>
    private const double MinPathSize = 0.05;

    public double AngleDegrees => double.RadiansToDegrees(Angle);

    public static ConventionFit Of(IReadOnlyList<PosePair> pairs)
    {
        var alignment = TrajectoryAlignment.Fit(pairs, AlignmentMode.Sim3);
        var errors = pairs
            .Select(pair => pair.Truth.Inverse() * (alignment.TruthFromEstimate * pair.Estimate))
            .ToList();
        var ate = Math.Sqrt(errors.Average(error => error.Translation.Dot(error.Translation)));
        var angle = Math.Sqrt(errors.Average(error => Math.Pow(error.Rotation.Angle, 2)));
        var pathSize = Math.Max(PointFit.OfPositions(pairs).TrueSize, MinPathSize);
        return new ConventionFit(alignment, ate, angle, Cost: angle + ate / pathSize);
    }

    public static ConventionFit WithEstimateCorrected(IReadOnlyList<PosePair> pairs, PoseCorrection correction) =>
        Of([.. pairs.Select(pair => pair with { Estimate = correction.Apply(pair.Estimate) })]);

    public static ConventionFit WithTruthCorrected(IReadOnlyList<PosePair> pairs, PoseCorrection correction) =>
        Of([.. pairs.Select(pair => pair with { Truth = correction.Apply(pair.Truth) })]);
}
