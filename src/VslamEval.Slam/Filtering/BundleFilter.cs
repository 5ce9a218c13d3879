using VslamEval.Numerics;

namespace VslamEval.Slam;

/// <summary>An extended Kalman filter over a moving camera and a map of inverse depth bundles, after Pietzsch. It knows nothing of images.</summary>
internal sealed class BundleFilter
{
    private readonly JointCovariance _covariance = new();
    private readonly List<AnchoredPoint> _points = [];

    /// <summary>The first pose is the world frame, and so exact. The velocities start at zero with the given deviations.</summary>
    public BundleFilter(double linearSpeed, double angularSpeed)
    {
        for (var i = 0; i < ConstantVelocity.Size; i++)
        {
            _covariance.Append(i < 6 ? 0 : i < 9 ? linearSpeed * linearSpeed : angularSpeed * angularSpeed);
        }
    }

    public ConstantVelocity Motion { get; private set; } = new(Pose.Identity, default, default);

    public Pose WorldFromCamera => Motion.WorldFromCamera;

    /// <summary>Of the error in the camera's own frame, as logs have it.</summary>
    public Matrix PoseCovariance => _covariance.Project(new([0, 1, 2, 3, 4, 5], Blocks.Adjoint(WorldFromCamera.Inverse())));

    /// <summary>Moves on by a step, and returns its Jacobian for <see cref="Disturb"/>.</summary>
    public Matrix Predict(double seconds)
    {
        var transition = Motion.Transition(seconds);
        Motion = Motion.After(seconds);
        _covariance.Transform(transition);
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

        _covariance.AddNoise(effect);
    }

    public Matrix Covariance(SparseJacobian jacobian) => _covariance.Project(jacobian);

    /// <inheritdoc cref="JointCovariance.Prepare"/>
    public Matrix Prepare(IReadOnlyList<Observation> observations) => _covariance.Prepare(observations);

    /// <summary>Conditions on the accepted ones of the prepared observations. False, with nothing changed, where that is numerically impossible.</summary>
    public bool Update(IReadOnlyList<Observation> prepared, IReadOnlyList<bool> accepted)
    {
        if (_covariance.Update(prepared, accepted) is not { } correction)
        {
            return false;
        }

        Motion = Motion.Corrected(correction);
        _points.ForEach(point => point.InverseDepth += correction[point.Index]);
        foreach (var anchor in _points.Select(point => point.Anchor).Distinct())
        {
            anchor.WorldFromAnchor = ConstantVelocity.Corrected(anchor.WorldFromAnchor, correction.AsSpan(anchor.Index));
        }

        return true;
    }

    /// <summary>Anchors new points, at least one, at the present pose.</summary>
    public List<AnchoredPoint> AddBundle(IEnumerable<(Vector3d Ray, double InverseDepth, double Deviation)> points)
    {
        var anchor = new Anchor(WorldFromCamera, _covariance.AppendCopyOfFirst(6));
        var added = points.Select(point => new AnchoredPoint(anchor, point.Ray, point.InverseDepth, _covariance.Append(point.Deviation * point.Deviation))).ToList();
        _points.AddRange(added);
        return added;
    }

    /// <summary>Marginalises points, and the anchors that they leave empty.</summary>
    public void Remove(IReadOnlySet<AnchoredPoint> points)
    {
        if (_points.RemoveAll(points.Contains) == 0)
        {
            return;
        }

        // Points are in the state's order, each bundle right after its anchor.
        var kept = Enumerable.Range(0, ConstantVelocity.Size).ToList();
        foreach (var bundle in _points.GroupBy(point => point.Anchor))
        {
            kept.AddRange(Enumerable.Range(bundle.Key.Index, 6));
            bundle.Key.Index = kept.Count - 6;
            foreach (var point in bundle)
            {
                kept.Add(point.Index);
                point.Index = kept.Count - 1;
            }
        }

        _covariance.Keep([.. kept]);
    }
}
