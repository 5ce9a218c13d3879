using VslamEval.Evaluation.Alignment;
using VslamEval.Evaluation.Trajectories;

namespace VslamEval.Evaluation.Conventions;

/// <summary>The errors that a score of some poses would have.</summary>
/// <param name="Scale">The scale of the alignment.</param>
/// <param name="Ate">The root mean square of the position error, in metres.</param>
/// <param name="Degrees">The root mean square of the rotation error.</param>
internal sealed record FittedErrors(double Scale, double Ate, double Degrees)
{
    public static FittedErrors Of(PosePair[] pairs, AlignmentMode mode, WorldAxis up = WorldAxis.Z) =>
        Under(TrajectoryAlignment.Fit(pairs, mode, up).TruthFromEstimate, pairs);

    public static FittedErrors Under(Similarity truthFromEstimate, PosePair[] pairs)
    {
        var squaredDistances = 0.0;
        var squaredDegrees = 0.0;
        foreach (var pair in pairs)
        {
            var error = SampleError.OfPose(pair, truthFromEstimate);
            squaredDistances += error.Metres * error.Metres;
            squaredDegrees += error.Degrees * error.Degrees;
        }

        return new FittedErrors(
            truthFromEstimate.Scale,
            Ate: Math.Sqrt(squaredDistances / pairs.Length),
            Degrees: Math.Sqrt(squaredDegrees / pairs.Length)
        );
    }
}
