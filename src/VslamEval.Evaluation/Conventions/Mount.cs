using VslamEval.Evaluation.Alignment;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Evaluation.Conventions;

/// <summary>A fitted transform between the frames of one body that the truth and the estimate follow.</summary>
/// <param name="TruthFromEstimate">The X of <see cref="ExtrinsicFit"/>, in the truth's unit of length.</param>
/// <param name="Scale">The truth's units in one of the estimate's, which for a single camera is arbitrary.</param>
internal sealed record Mount(Pose TruthFromEstimate, double Scale)
{
    public double LeverArm => TruthFromEstimate.Translation.Length;

    public double Degrees => double.RadiansToDegrees(TruthFromEstimate.Rotation.Angle);

    /// <summary>The same transform in the estimate's unit, as <c>--extrinsic</c> needs it.</summary>
    private Pose ForEstimate => TruthFromEstimate with { Translation = TruthFromEstimate.Translation / Scale };

    /// <summary>Moves each estimate to the frame that the truth follows.</summary>
    public PosePair[] Apply(PosePair[] pairs)
    {
        var estimateFromTruth = ForEstimate.Inverse();
        return Array.ConvertAll(pairs, pair => pair with { Estimate = pair.Estimate * estimateFromTruth });
    }

    /// <summary>The reading that also takes the estimate for a body's.</summary>
    public Reading AddToEstimate(Reading reading) => reading with { Estimate = Add(reading.Estimate, ForEstimate) };

    /// <summary>The reading that also takes the truth for a body's.</summary>
    public Reading AddToTruth(Reading reading) =>
        reading with
        {
            Truth = Add(reading.Truth, TruthFromEstimate.Inverse()),
        };

    private static PoseCorrection Add(PoseCorrection correction, Pose cameraFromBody) =>
        correction with
        {
            CameraFromBody = cameraFromBody * (correction.CameraFromBody ?? Pose.Identity),
        };
}
