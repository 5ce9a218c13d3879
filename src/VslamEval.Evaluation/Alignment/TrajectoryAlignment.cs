namespace VslamEval.Evaluation.Alignment;

/// <summary>The transform from a system's world frame to the true one, as fitted to the poses of one map.</summary>
/// <remarks>
/// The fit is that of the positions, by <see cref="PointFit"/>. Positions on a line leave the rotation about that line
/// open, and positions at rest leave all of it open. Rounding would then choose the rotation, and the rotation error
/// would be arbitrary. So whatever the positions leave open is fitted to the orientations.
/// </remarks>
internal sealed record TrajectoryAlignment(Similarity TruthFromEstimate, PathShape Shape)
{
    /// <summary>A true path that spreads less than this many metres holds only the rounding of its file.</summary>
    private const double MotionlessSpread = 1e-6;

    /// <summary>A true path whose width is less than this share of its length is a line, but for rounding.</summary>
    private const double StraightRatio = 1e-3;

    /// <summary>The same share for an estimate, which counts as a line only where it is all but exactly one.</summary>
    private const double StraightEstimateRatio = 1e-6;

    /// <summary>A true path is thin if its width is less than this share of its length.</summary>
    private const double ThinRatio = 0.1;

    /// <summary>A true path is also thin if its width is less than this many metres.</summary>
    private const double ThinSpread = 0.05;

    /// <summary>The name of a mode in options, summaries and messages.</summary>
    public static string NameOf(AlignmentMode mode) => mode.ToString().ToLowerInvariant();

    /// <param name="pairs">The poses to fit.</param>
    /// <param name="mode">The kind of transform.</param>
    /// <param name="up">The vertical, about which <see cref="AlignmentMode.Yaw"/> turns.</param>
    public static TrajectoryAlignment Fit(
        IReadOnlyList<PosePair> pairs,
        AlignmentMode mode,
        WorldAxis up = WorldAxis.Z
    ) =>
        mode switch
        {
            AlignmentMode.None => new TrajectoryAlignment(Similarity.Identity, PathShape.General),
            AlignmentMode.Origin => FitFirstPose(pairs[0]),
            AlignmentMode.Yaw => FitYaw(pairs, up),
            _ => FitFreely(pairs, withScale: mode == AlignmentMode.Sim3),
        };

    private static TrajectoryAlignment FitFirstPose(PosePair first)
    {
        var truthFromEstimate = first.Truth * first.Estimate.Inverse();
        return new TrajectoryAlignment(new Similarity(truthFromEstimate), PathShape.General);
    }

    /// <summary>
    /// Fits a translation and a rotation about the vertical. Of all lines, only a vertical one leaves that open.
    /// </summary>
    private static TrajectoryAlignment FitYaw(IReadOnlyList<PosePair> pairs, WorldAxis up)
    {
        var fit = PointFit.OfPositions(pairs);
        var trueSpread = Spread.Of(fit.TrueCovariance);
        var horizontalVariance = fit.TrueCovariance.Trace - fit.TrueCovariance[(int)up, (int)up];

        var shape = PathShape.General;
        if (IsMotionless(trueSpread, Spread.Of(fit.EstimatedCovariance)))
        {
            shape = PathShape.Motionless;
        }
        else if (horizontalVariance < Math.Pow(StraightRatio * trueSpread.Along, 2))
        {
            shape = PathShape.Straight;
        }

        var evidence = shape == PathShape.General ? fit.CrossCovariance : RotationFit.OrientationSum(pairs);
        var yaw = RotationFit.BestAbout(up.Direction(), evidence);
        return new TrajectoryAlignment(fit.BestWith(yaw, withScale: false), shape);
    }

    /// <summary>
    /// Fits a translation, any rotation, and a scale if that is wanted and there is motion to show it.
    /// </summary>
    private static TrajectoryAlignment FitFreely(IReadOnlyList<PosePair> pairs, bool withScale)
    {
        var fit = PointFit.OfPositions(pairs);
        var trueSpread = Spread.Of(fit.TrueCovariance);
        var estimatedSpread = Spread.Of(fit.EstimatedCovariance);
        if (IsMotionless(trueSpread, estimatedSpread))
        {
            var byOrientations = RotationFit.Best(RotationFit.OrientationSum(pairs));
            return new TrajectoryAlignment(fit.BestWith(byOrientations, withScale: false), PathShape.Motionless);
        }

        var rotation = RotationFit.Best(fit.CrossCovariance);
        if (LineOfTravel(trueSpread, estimatedSpread, rotation) is { } line)
        {
            // A roll about the line leaves the error of the positions as it is.
            var remainingOrientations = RotationFit.OrientationSum(pairs) * rotation.Inverse().ToMatrix();
            var roll = RotationFit.BestAbout(line, remainingOrientations);
            return new TrajectoryAlignment(fit.BestWith(roll * rotation, withScale), PathShape.Straight);
        }

        var isThin = trueSpread.Across < Math.Max(ThinRatio * trueSpread.Along, ThinSpread);
        return new TrajectoryAlignment(fit.BestWith(rotation, withScale), isThin ? PathShape.Thin : PathShape.General);
    }

    /// <summary>An estimate may be in any unit, so it counts as motionless only if it does not move at all.</summary>
    private static bool IsMotionless(Spread truth, Spread estimate) =>
        truth.Along < MotionlessSpread || estimate.Along == 0;

    /// <summary>The direction, in the true world, of the line that either path follows. Null if neither does.</summary>
    private static Vector3d? LineOfTravel(Spread truth, Spread estimate, Rotation truthFromEstimate)
    {
        if (truth.Across < StraightRatio * truth.Along)
        {
            return truth.Axis;
        }

        if (estimate.Across < StraightEstimateRatio * estimate.Along)
        {
            return truthFromEstimate * estimate.Axis;
        }

        return null;
    }
}
