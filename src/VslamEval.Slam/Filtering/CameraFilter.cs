using VslamEval.Numerics;

namespace VslamEval.Slam;

/// <summary>An extended Kalman filter whose state starts with a moving camera. Derived types add the map. It knows nothing of images.</summary>
internal abstract class CameraFilter
{
    private static readonly int[] CameraColumns = [.. Enumerable.Range(0, ConstantVelocity.Size)];

    /// <summary>The first pose is the world frame, and so exact. The velocities start at zero with the given deviations.</summary>
    protected CameraFilter(double linearSpeed, double angularSpeed)
    {
        for (var i = 0; i < ConstantVelocity.Size; i++)
        {
            Joint.Append(
                i < 6 ? 0
                : i < 9 ? linearSpeed * linearSpeed
                : angularSpeed * angularSpeed
            );
        }
    }

    public JointCovariance Joint { get; } = new();

    public ConstantVelocity Motion { get; protected set; } = new(Pose.Identity, default, default);

    public Pose WorldFromCamera => Motion.WorldFromCamera;

    public Matrix PoseCovariance => Joint.Project(Motion.LoggedPoseJacobian);

    /// <summary>Moves on by a step, and returns its Jacobian for <see cref="Disturb"/>. A velocity that the kind of motion lacks becomes exactly zero.</summary>
    public Matrix Predict(double step, MotionKind kind = MotionKind.General)
    {
        var (slides, turns) = (kind == MotionKind.General, kind != MotionKind.Stationary);
        var motion = Motion with
        {
            Linear = slides ? Motion.Linear : default,
            Angular = turns ? Motion.Angular : default,
        };
        var transition = motion.Transition(step);
        transition
            .Block(
                0,
                6,
                ConstantVelocity.Size,
                slides ? 0
                    : turns ? 3
                    : 6
            )
            .Clear();
        Motion = motion.After(step);
        Joint.Assign(0, new(CameraColumns, transition));
        return transition;
    }

    /// <summary>Allows for jumps of the velocities, with these deviations, at the start of the step just predicted.</summary>
    public void Disturb(Matrix transition, double linearJump, double angularJump)
    {
        var effect = new Matrix(ConstantVelocity.Size, 6);
        for (var row = 0; row < effect.Rows; row++)
        {
            for (var column = 0; column < 6; column++)
            {
                effect[row, column] = transition[row, 6 + column] * (column < 3 ? linearJump : angularJump);
            }
        }

        Joint.AddNoise(0, effect);
    }

    public Matrix Covariance(SparseJacobian jacobian) => Joint.Project(jacobian);

    /// <inheritdoc cref="JointCovariance.Prepare"/>
    public Matrix Prepare(IReadOnlyList<Observation> observations) => Joint.Prepare(observations);

    /// <summary>Conditions on the accepted ones of the prepared observations. False, with nothing changed, where that is numerically impossible.</summary>
    public bool Update(IReadOnlyList<Observation> prepared, IReadOnlyList<bool> accepted)
    {
        if (Joint.Update(prepared, accepted) is not { } correction)
        {
            return false;
        }

        Motion = Motion.Corrected(correction);
        CorrectMap(correction);
        return true;
    }

    /// <summary>Takes the correction of the whole state.</summary>
    protected abstract void CorrectMap(double[] correction);
}
