namespace VslamEval.Evaluation;

/// <summary>
/// Notices poses in another convention than ours. It tries each usual mistake in turn, and speaks only where undoing
/// one leaves a small part of the error. It changes no figure.
/// </summary>
internal static class ConventionCheck
{
    private const int MinPoses = 8;
    private const int MaxPoses = 400;

    // A cost is the rotation error in radians plus the position error as a share of the path's size. Below this it is rounding.
    private const double Suspicious = 1e-3;
    private const double Improvement = 3;

    /// <param name="pairs">Of one map.</param>
    /// <param name="estimateWFirst">The order in which the estimate's quaternions were read, where they have one.</param>
    /// <param name="truthWFirst">The same for the truth.</param>
    /// <param name="doubtTruth">Whether the truth is a user's file too.</param>
    public static Warning? Run(
        IReadOnlyList<PosePair> pairs,
        bool? estimateWFirst = null,
        bool? truthWFirst = null,
        bool doubtTruth = false
    )
    {
        if (pairs.Count < MinPoses)
        {
            return null;
        }

        pairs =
        [
            .. Enumerable
                .Range(0, Math.Min(pairs.Count, MaxPoses))
                .Select(i => pairs[(int)((long)i * pairs.Count / Math.Min(pairs.Count, MaxPoses))]),
        ];
        var given = Fit.Of(pairs);
        var trials = Mistakes(estimateWFirst)
            .Select(mistake =>
                (
                    mistake.Code,
                    mistake.What,
                    Options: mistake.Fix.ToOptions(),
                    Whose: "estimate",
                    Fit: Fit.Of(Corrected(pairs, mistake.Fix))
                )
            )
            .Concat(
                Mistakes(truthWFirst)
                    .Where(mistake => doubtTruth && mistake.Code != "mirrored")
                    .Select(mistake =>
                        (
                            mistake.Code,
                            mistake.What,
                            Options: mistake.Fix.ToOptions("--truth-"),
                            Whose: "truth",
                            Fit: Fit.Of([.. pairs.Select(pair => pair with { Truth = mistake.Fix.Apply(pair.Truth) })])
                        )
                    )
            );

        // Inverting either file mends a pair that shares its world frame, and the two repairs give different figures.
        var ranked = trials.OrderBy(trial => trial.Fit.Cost).ToList();
        var alike = ranked
            .FindAll(trial => trial.Code == ranked[0].Code && trial.Fit.Cost <= 2 * ranked[0].Fit.Cost + 1e-6)
            .DistinctBy(trial => trial.Whose)
            .OrderBy(trial => trial.Whose == "truth")
            .ToList();
        var best = alike[0];
        var doubt = alike is [_, var other]
            ? $" They fall as far with {other.Options}: the data cannot tell which file is at fault, so check both."
            : "";
        var extrinsic = new PoseCorrection { CameraFromBody = Extrinsic(pairs, given) };
        var mounted = Fit.Of(Corrected(pairs, extrinsic));
        string Gain(Fit fit) =>
            FormattableString.Invariant(
                $"the errors after sim3 fall from {given.Ate:G3} m and {double.RadiansToDegrees(given.Angle):G3} degrees to {fit.Ate:G3} m and {double.RadiansToDegrees(fit.Angle):G3}. The figures here are of the poses as given."
            );

        // An extrinsic has six numbers to bend, so a plain mistake that does nearly as well is the likelier one.
        if (
            given.Cost > Suspicious
            && best.Fit.Cost < given.Cost / Improvement
            && best.Fit.Cost < 2 * mounted.Cost + 1e-6
        )
        {
            return new(
                best.Code,
                $"The {best.Whose} seems to have {best.What}: with {best.Options} {Gain(best.Fit)}{doubt}"
            );
        }

        // On a thin path, a loose roll of the alignment looks like a small mounting angle.
        var (turn, lever) = extrinsic.CameraFromBody!.Value;
        var turned =
            turn.Angle > double.DegreesToRadians(given.Shape == PathShape.General ? 10 : 45)
            && mounted.Cost < given.Cost / Improvement;
        var shifted =
            lever.Length > 0.02
            && given.Ate > 0.002
            && mounted.Ate < given.Ate / Improvement
            && mounted.Cost < given.Cost;
        var orTruth = doubtTruth ? ", or --truth-extrinsic if the truth is the body's" : "";
        return turned || shifted
            ? new(
                "body-frame",
                $"The two seem to follow different frames of one rigid body: with {extrinsic.ToOptions(digits: 4)} {Gain(mounted)} That extrinsic is fitted; give the calibrated one{orTruth}."
            )
            : null;
    }

    private static IEnumerable<(string Code, string What, PoseCorrection Fix)> Mistakes(bool? readWFirst) =>
        [
            .. ((bool[])[true, false])
                .Where(first => first != readWFirst)
                .Select(first =>
                    (
                        "quaternion-order",
                        $"quaternions with w {(first ? "first" : "last")}",
                        new PoseCorrection { WFirst = first }
                    )
                ),
            ("inverted-poses", "camera-from-world poses", new() { Invert = true }),
            .. Enumerable
                .Range(0, 3)
                .Select(axis => ("mirrored", "a mirrored axis", new PoseCorrection { Mirror = axis })),
            .. Enumerable
                .Range(0, 3)
                .Select(axis =>
                    ("mirrored", "a mirrored axis in its positions", new PoseCorrection { MirrorPosition = axis })
                ),
        ];

    private static PosePair[] Corrected(IReadOnlyList<PosePair> pairs, PoseCorrection fix) =>
        [.. pairs.Select(pair => pair with { Estimate = fix.Apply(pair.Estimate) })];

    /// <summary>
    /// The X of aligned estimate = truth · X. The lever l solves aligned position - true position = R l + constant, by least squares with
    /// a little damping for the directions that the camera never turns through; it and the alignment are refined in turn.
    /// </summary>
    private static Pose Extrinsic(IReadOnlyList<PosePair> pairs, Fit given)
    {
        var (lever, alignment) = (Vector3d.Zero, given.Alignment);
        var meanRotation =
            1.0 / pairs.Count * pairs.Aggregate(default(Matrix3d), (sum, pair) => sum + pair.Truth.Rotation.ToMatrix());
        for (var round = 0; round < 30; round++)
        {
            var (normal, right) = (1e-4 * pairs.Count * Matrix3d.Identity, Vector3d.Zero);
            foreach (var (truth, estimate) in pairs)
            {
                var centred = truth.Rotation.ToMatrix() - meanRotation;
                (normal, right) = (
                    normal + centred.Transposed() * centred,
                    right + centred.Transposed() * (alignment * estimate.Translation - truth.Translation)
                );
            }

            lever = normal.Inverse() * right;
            alignment = TrajectoryAlignment
                .Fit(
                    [.. pairs.Select(pair => pair with { Truth = pair.Truth * new Pose(Rotation.Identity, lever) })],
                    AlignmentMode.Sim3
                )
                .TruthFromEstimate;
        }

        return new(
            PointFit.BestRotation(
                pairs.Aggregate(default(Matrix3d), (sum, pair) =>
                    sum + (pair.Truth.Rotation.Inverse() * (alignment * pair.Estimate).Rotation).ToMatrix()
                )
            ),
            lever
        );
    }

    private sealed record Fit(Similarity Alignment, PathShape Shape, double Ate, double Angle, double Cost)
    {
        // Always with a scale, which is no convention.
        public static Fit Of(IReadOnlyList<PosePair> pairs)
        {
            var (alignment, shape) = TrajectoryAlignment.Fit(pairs, AlignmentMode.Sim3);
            var errors = pairs.Select(pair => pair.Truth.Inverse() * (alignment * pair.Estimate)).ToList();
            var (ate, angle) = (
                Math.Sqrt(errors.Average(error => error.Translation.Dot(error.Translation))),
                Math.Sqrt(errors.Average(error => Math.Pow(error.Rotation.Angle, 2)))
            );
            var size = Math.Sqrt(
                new PointFit([.. pairs.Select(pair => new PointPair(pair.Truth.Translation, default))])
                    .TrueScatter
                    .Trace
            );
            return new(alignment, shape, ate, angle, angle + ate / Math.Max(size, 0.05));
        }
    }
}
