namespace VslamEval.Slam;

internal enum TwoViewKind
{
    /// <summary>Too few correspondences agree on anything.</summary>
    Unrelated,

    /// <summary>The camera has turned on the spot, as far as the pixels can tell. No point has a depth.</summary>
    Rotation,

    /// <summary>The points lie on a plane, which leaves F open and often allows two motions.</summary>
    Planar,

    General,
}

/// <summary>How two views of one calibrated camera relate.</summary>
/// <param name="Kind">The simplest model that explains them.</param>
/// <param name="Inliers">The positions of the correspondences that agree with it.</param>
/// <param name="Motions">Second-from-first, with a translation of length 1 or 0: all that pass the cheirality test, the likeliest first.</param>
internal sealed record TwoViewGeometry(TwoViewKind Kind, int[] Inliers, IReadOnlyList<Pose> Motions)
{
    public const int MinPairs = 10;

    // A simpler model wins if it keeps this share of the inliers of a more general one.
    private const double SimplerShare = 0.9;

    /// <param name="camera">The calibration, with any lens.</param>
    /// <param name="pixels">Each point's position in both views.</param>
    /// <param name="tolerance">The largest error of an inlier, in pixels.</param>
    public static TwoViewGeometry Of(Camera camera, IReadOnlyList<(Pixel First, Pixel Second)> pixels, double tolerance)
    {
        if (pixels.Count < MinPairs)
        {
            return new(TwoViewKind.Unrelated, [], []);
        }

        var calibration = new Matrix3d(new(camera.Fx, 0, camera.Cx), new(0, camera.Fy, camera.Cy), Vector3d.UnitZ);
        var inverse = calibration.Inverse();
        Correspondence Rays(Correspondence pair) => new(inverse * pair.First, inverse * pair.Second);
        Correspondence[] pairs =
        [
            .. pixels.Select(pair => new Correspondence(
                calibration * camera.Unproject(pair.First),
                calibration * camera.Unproject(pair.Second)
            )),
        ];

        // A transfer has the noise of both views in two directions, where the Sampson distance has that of one in one.
        double Transfer(Matrix3d h, Correspondence pair) =>
            h * pair.First is var to && to / to.Z - pair.Second is var off
                ? off.Dot(off) / (3 * tolerance * tolerance)
                : 1;
        var turn = Ransac.Fit(
            pairs,
            2,
            30,
            sample => calibration * LinearFits.Rotation(sample.Select(Rays)) * inverse,
            Transfer
        );
        TwoViewGeometry Turned() =>
            new(
                TwoViewKind.Rotation,
                turn.Inliers,
                [new(Rotation.FromMatrix(inverse * turn.Model * calibration), default)]
            );
        if (turn.Inliers.Length >= SimplerShare * pairs.Length)
        {
            return Turned();
        }

        var plane = Ransac.Fit(pairs, 4, 100, LinearFits.Homography, Transfer);
        var general = Ransac.Fit(pairs, 8, 500, LinearFits.Fundamental, (f, pair) =>
            Sampson(f, pair) / (tolerance * tolerance)
        );
        var most = Math.Max(general.Inliers.Length, plane.Inliers.Length);
        if (most < Math.Max(MinPairs, 0.4 * pairs.Length))
        {
            return new(TwoViewKind.Unrelated, [], []);
        }

        if (turn.Inliers.Length >= SimplerShare * most)
        {
            return Turned();
        }

        IEnumerable<Pose> InFront(IEnumerable<Pose> motions, int[] inliers)
        {
            var counted = motions
                .Select(motion =>
                    (Motion: motion, Count: inliers.Count(i => Slam.Motions.IsInFront(motion, Rays(pairs[i]))))
                )
                .OrderByDescending(entry => entry.Count)
                .ToList();
            return counted.Where(entry => entry.Count >= 0.8 * counted[0].Count).Select(entry => entry.Motion);
        }

        // Where one plane holds most points, F rests on the few others, so the plane's motions stay in the running.
        var ofPlane =
            2 * plane.Inliers.Length > most
                ? InFront(Slam.Motions.OfHomography(inverse * plane.Model * calibration), plane.Inliers)
                : [];
        return plane.Inliers.Length >= SimplerShare * most
            ? new(TwoViewKind.Planar, plane.Inliers, [.. ofPlane])
            : new(
                TwoViewKind.General,
                general.Inliers,
                [
                    .. InFront(
                        Slam.Motions.OfEssential(calibration.Transposed() * general.Model * calibration),
                        general.Inliers
                    ),
                    .. ofPlane,
                ]
            );
    }

    /// <summary>To first order, the squared distance by which both pixels must move to meet the epipolar constraint.</summary>
    private static double Sampson(Matrix3d f, Correspondence pair)
    {
        var (inSecond, inFirst) = (f * pair.First, f.Transposed() * pair.Second);
        return Math.Pow(pair.Second.Dot(inSecond), 2)
            / (inSecond.X * inSecond.X + inSecond.Y * inSecond.Y + inFirst.X * inFirst.X + inFirst.Y * inFirst.Y);
    }
}
