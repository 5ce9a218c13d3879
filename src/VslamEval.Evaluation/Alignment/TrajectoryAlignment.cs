namespace VslamEval.Evaluation;

internal enum AlignmentMode
{
    /// <summary>The system's world frame is taken for the true one.</summary>
    None,

    /// <summary>The first poses coincide.</summary>
    Origin,

    Se3,

    Sim3,

    /// <summary>A translation and a turn about z, for systems that know which way is up.</summary>
    Yaw,
}

internal readonly record struct PosePair(Pose Truth, Pose Estimate);

/// <summary>What the positions leave open.</summary>
internal enum PathShape
{
    General,

    /// <summary>Nearly a line or a point: the positions fix the rotation, but loosely.</summary>
    Thin,

    Straight,

    Motionless,
}

/// <summary>The transform from a system's world frame to the true one.</summary>
internal sealed record TrajectoryAlignment(Similarity TruthFromEstimate, PathShape Shape)
{
    // Below a micrometre, or a thousandth of the length sideways, what is left is rounding in the files.
    private const double StillSpread = 1e-6;
    private const double StraightRatio = 1e-3;

    private const double ThinRatio = 0.1;
    private const double ThinSpread = 0.05;

    public static string NameOf(AlignmentMode mode) => mode.ToString().ToLowerInvariant();

    /// <summary>The rotation that best aligns the orientations alone is the best rotation of this sum.</summary>
    public static Matrix3d Orientations(IEnumerable<PosePair> pairs) =>
        pairs.Aggregate(default(Matrix3d), (sum, pair) =>
            sum + (pair.Truth.Rotation * pair.Estimate.Rotation.Inverse()).ToMatrix()
        );

    /// <summary>Fits the positions. What they leave open, on a line or at rest, the orientations settle.</summary>
    public static TrajectoryAlignment Fit(IReadOnlyList<PosePair> pairs, AlignmentMode mode)
    {
        if (mode is AlignmentMode.None or AlignmentMode.Origin)
        {
            return new(
                mode == AlignmentMode.None ? Similarity.Identity : new(pairs[0].Truth * pairs[0].Estimate.Inverse()),
                PathShape.General
            );
        }

        var fit = new PointFit([
            .. pairs.Select(pair => new PointPair(pair.Truth.Translation, pair.Estimate.Translation)),
        ]);
        var (truth, estimate) = (Spread.Of(fit.TrueScatter), Spread.Of(fit.EstimatedScatter));

        // An estimate may be in any unit, so only no motion at all counts for it.
        var still = truth.Along < StillSpread || estimate.Along == 0;
        if (mode == AlignmentMode.Yaw)
        {
            var vertical =
                still || fit.TrueScatter[0, 0] + fit.TrueScatter[1, 1] < Math.Pow(StraightRatio * truth.Along, 2);
            var turn = PointFit.BestRotationAbout(Vector3d.UnitZ, vertical ? Orientations(pairs) : fit.Correlation);
            return new(
                fit.Complete(turn, withScale: false),
                still ? PathShape.Motionless
                    : vertical ? PathShape.Straight
                    : PathShape.General
            );
        }

        if (still)
        {
            return new(
                fit.Complete(PointFit.BestRotation(Orientations(pairs)), withScale: false),
                PathShape.Motionless
            );
        }

        var rotation = PointFit.BestRotation(fit.Correlation);
        var line =
            truth.Across < StraightRatio * truth.Along ? truth.Axis
            : estimate.Across < 1e-6 * estimate.Along ? rotation * estimate.Axis
            : (Vector3d?)null;
        if (line is { } axis)
        {
            rotation = PointFit.BestRotationAbout(axis, Orientations(pairs) * rotation.Inverse().ToMatrix()) * rotation;
        }

        var shape =
            line is not null ? PathShape.Straight
            : truth.Across < Math.Max(ThinRatio * truth.Along, ThinSpread) ? PathShape.Thin
            : PathShape.General;
        return new(fit.Complete(rotation, mode == AlignmentMode.Sim3), shape);
    }
}
