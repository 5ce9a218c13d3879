using VslamEval.Numerics.Dense;

namespace VslamEval.Slam.Filtering;

/// <summary>
/// An extended Kalman filter whose state starts with a moving camera. Derived types add the map. It knows nothing of
/// images.
/// </summary>
/// <remarks>
/// <para>
/// The filter keeps an estimate, and the covariance P of that estimate's error. A step predicts the camera by
/// <see cref="ConstantVelocity"/> and leaves the map, so P becomes F P Fᵀ + G Gᵀ with F and G acting on the camera's
/// blocks alone. The process noise is a random jump of the velocities at the start of the step. G is therefore F's
/// columns for the velocities, scaled by the standard deviations of the jumps.
/// </para>
/// <para>
/// Measurements then give the innovation ν = z - h(x) with the covariance S = H P Hᵀ + R. These are equations 4 and 5
/// of Civera, Davison and Montiel, whose printed form leaves out the process noise. <see cref="JointCovariance"/>
/// turns them into a correction, which is applied to the estimate.
/// </para>
/// </remarks>
internal abstract class CameraFilter
{
    private static readonly int[] CameraColumns = StateBlock.IndicesOf(CameraLayout.Whole);

    // F of the step that was last predicted.
    private Matrix _transition;

    /// <summary>
    /// The first pose is the world frame, and so is exact. The velocities start at zero, with these
    /// standard deviations.
    /// </summary>
    protected CameraFilter(double linearSpeed, double angularSpeed)
    {
        Covariance.Append(PoseStateBlock.Size, variance: 0);
        Covariance.Append(CameraLayout.LinearVelocity.Size, linearSpeed * linearSpeed);
        Covariance.Append(CameraLayout.AngularVelocity.Size, angularSpeed * angularSpeed);
    }

    public JointCovariance Covariance { get; } = new();

    public ConstantVelocity Motion { get; protected set; } = new(Pose.Identity, Linear: default, Angular: default);

    public Pose WorldFromCamera => Motion.WorldFromCamera;

    /// <summary>The covariance of the pose in the camera's own frame.</summary>
    public Matrix PoseCovariance => Covariance.Project(Motion.LoggedPoseJacobian);

    /// <summary>
    /// Moves on by a step of time. A velocity that the kind of motion lacks becomes exactly zero.
    /// <see cref="AddProcessNoise"/> must follow.
    /// </summary>
    public void Predict(double step, MotionKind kind = MotionKind.General)
    {
        var translates = kind == MotionKind.General;
        var rotates = kind != MotionKind.Stationary;
        var motion = new ConstantVelocity(
            WorldFromCamera,
            Linear: translates ? Motion.Linear : default,
            Angular: rotates ? Motion.Angular : default
        );

        _transition = motion.Transition(step);
        if (!translates)
        {
            ClearTransitionColumns(CameraLayout.LinearVelocity);
        }

        if (!rotates)
        {
            ClearTransitionColumns(CameraLayout.AngularVelocity);
        }

        Motion = motion.After(step);
        Covariance.Assign(CameraLayout.Whole, new SparseJacobian(CameraColumns, _transition));
    }

    /// <summary>
    /// Allows for jumps of the velocities, with these standard deviations, at the start of the step just predicted.
    /// It may be called again to allow for more.
    /// </summary>
    public void AddProcessNoise(double linearJump, double angularJump)
    {
        var velocities = CameraLayout.Velocities;
        var noiseGain = new Matrix(CameraLayout.Whole.Size, velocities.Size);
        for (var index = velocities.Start; index < velocities.End; index++)
        {
            var jump = index < CameraLayout.LinearVelocity.End ? linearJump : angularJump;
            for (var row = 0; row < noiseGain.Rows; row++)
            {
                noiseGain[row, index - velocities.Start] = _transition[row, index] * jump;
            }
        }

        Covariance.AddNoise(CameraLayout.Whole, noiseGain);
    }

    /// <inheritdoc cref="JointCovariance.PrepareUpdate"/>
    public JointInnovation PrepareUpdate(IReadOnlyList<LinearMeasurement> measurements) =>
        Covariance.PrepareUpdate(measurements);

    /// <summary>
    /// Conditions on the accepted ones of the prepared measurements. False, with the estimate and its covariance
    /// unchanged, where that is numerically impossible.
    /// </summary>
    public bool TryUpdate(IReadOnlyList<bool> accepted)
    {
        if (Covariance.Update(accepted) is not { } correction)
        {
            return false;
        }

        Motion = Motion.Corrected(correction);
        CorrectMap(correction);
        return true;
    }

    /// <summary>Applies the map's blocks of a correction of the whole state.</summary>
    protected abstract void CorrectMap(double[] correction);

    /// <summary>Makes the predicted camera independent of a block's earlier value.</summary>
    private void ClearTransitionColumns(StateBlock block) =>
        _transition.Block(0, block.Start, _transition.Rows, block.Size).Clear();
}
