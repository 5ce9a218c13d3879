using VslamEval.Evaluation.Alignment;

namespace VslamEval.Evaluation.Conventions;

/// <summary>
/// Finds the fixed transform between two frames of one rigid body, such as a camera and an IMU, where the truth follows
/// one of them and the estimate the other.
/// </summary>
/// <remarks>
/// <para>
/// We seek the X in A Eᵢ = Tᵢ X, for true poses Tᵢ, estimates Eᵢ, and the alignment A. Let l be the translation of X,
/// the lever arm, and Rᵢ the true rotations. The difference dᵢ between the aligned and the true position is then
/// <code>dᵢ = Rᵢ l + c,</code>
/// where the constant c stands for what the alignment has wrong while l is unknown. Subtracting the mean rotation R̄
/// removes c, and leaves the normal equations
/// <code>(Σ (Rᵢ - R̄)ᵀ (Rᵢ - R̄) + λ n I) l = Σ (Rᵢ - R̄)ᵀ dᵢ.</code>
/// A lever arm along the only axis that the camera turns about has no effect, and the damping λ keeps that part at 0.
/// </para>
/// <para>
/// The alignment depends on the lever arm too, so the two are refined in turn. The rotation of X is then the mean of
/// the rotations of Tᵢ⁻¹ A Eᵢ.
/// </para>
/// </remarks>
internal static class ExtrinsicFit
{
    private const int MaxRefinements = 60;

    /// <summary>The refinement ends once it changes the lever arm by less than this share of its length.</summary>
    private const double Convergence = 1e-3;

    /// <summary>The λ of the normal equations.</summary>
    private const double DampingPerPose = 1e-4;

    /// <summary>
    /// Returns X, which is camera-from-body if the truth is the camera's and the estimate the body's.
    /// </summary>
    public static Mount Find(PosePair[] pairs)
    {
        var meanRotation = MeanTrueRotation(pairs);
        var leverArm = Vector3d.Zero;
        var alignment = FitAlignment(pairs, leverArm);
        for (var refinement = 0; refinement < MaxRefinements; refinement++)
        {
            var previous = leverArm;
            leverArm = FitLeverArm(pairs, alignment, meanRotation);
            alignment = FitAlignment(pairs, leverArm);
            if ((leverArm - previous).Length <= Convergence * leverArm.Length)
            {
                break;
            }
        }

        var extrinsic = new Pose(FitRotation(pairs, alignment), leverArm);
        return new Mount(extrinsic, alignment.Scale > 0 ? alignment.Scale : 1);
    }

    /// <summary>Returns the X that has no lever arm.</summary>
    public static Mount FindRotation(PosePair[] pairs)
    {
        var alignment = FitAlignment(pairs, leverArm: Vector3d.Zero);
        return new Mount(new Pose(FitRotation(pairs, alignment), Vector3d.Zero), Scale: 1);
    }

    /// <summary>The mean of the matrices, which is itself no rotation.</summary>
    private static Matrix3d MeanTrueRotation(PosePair[] pairs)
    {
        var sum = default(Matrix3d);
        foreach (var pair in pairs)
        {
            sum += pair.Truth.Rotation.ToMatrix();
        }

        return 1.0 / pairs.Length * sum;
    }

    private static Vector3d FitLeverArm(PosePair[] pairs, Similarity alignment, Matrix3d meanRotation)
    {
        var normalMatrix = DampingPerPose * pairs.Length * Matrix3d.Identity;
        var rightHandSide = Vector3d.Zero;
        foreach (var (truth, estimate) in pairs)
        {
            var centredRotation = truth.Rotation.ToMatrix() - meanRotation;
            var difference = alignment * estimate.Translation - truth.Translation;
            normalMatrix += centredRotation.Transposed() * centredRotation;
            rightHandSide += centredRotation.Transposed() * difference;
        }

        return normalMatrix.Inverse() * rightHandSide;
    }

    /// <summary>Aligns the estimate to the path that the end of the lever arm takes.</summary>
    private static Similarity FitAlignment(PosePair[] pairs, Vector3d leverArm)
    {
        var offset = new Pose(Rotation.Identity, leverArm);
        var shifted = Array.ConvertAll(pairs, pair => pair with { Truth = pair.Truth * offset });
        return TrajectoryAlignment.Fit(shifted, AlignmentMode.Sim3).TruthFromEstimate;
    }

    private static Rotation FitRotation(PosePair[] pairs, Similarity alignment)
    {
        var sum = default(Matrix3d);
        foreach (var (truth, estimate) in pairs)
        {
            var aligned = alignment * estimate;
            sum += (truth.Rotation.Inverse() * aligned.Rotation).ToMatrix();
        }

        return RotationFit.Best(sum);
    }
}
