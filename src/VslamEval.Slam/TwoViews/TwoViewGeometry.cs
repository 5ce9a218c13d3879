namespace VslamEval.Slam.TwoViews;

/// <summary>The simplest model that explains two views. Logs have these numbers as the value <c>twoViews</c>.</summary>
internal enum TwoViewKind
{
    /// <summary>Too few correspondences agree on anything.</summary>
    Unrelated = 0,

    /// <summary>The camera has turned on the spot, as far as the pixels can tell. No point has a depth.</summary>
    Rotation = 1,

    /// <summary>The points lie on a plane, which leaves F open and often allows two motions.</summary>
    Planar = 2,

    /// <summary>Only a fundamental matrix explains the views.</summary>
    General = 3,
}

/// <summary>How two views of one calibrated camera relate.</summary>
/// <param name="Kind">The simplest model that explains them.</param>
/// <param name="Inliers">The positions of the correspondences that agree with it.</param>
/// <param name="Motions">
/// All second-from-first that pass the cheirality test, the likeliest first. Their translations have length 1, or 0 for
/// a rotation.
/// </param>
internal sealed record TwoViewGeometry(TwoViewKind Kind, int[] Inliers, IReadOnlyList<Pose> Motions)
{
    public static TwoViewGeometry Unrelated => new(TwoViewKind.Unrelated, Inliers: [], Motions: []);

    /// <summary>Finds the relation among mismatches. <see cref="ModelSelection"/> explains how.</summary>
    /// <param name="camera">The calibration, with any lens.</param>
    /// <param name="pixels">Each point's position in both views.</param>
    /// <param name="tolerance">The largest error of an inlier, in pixels.</param>
    public static TwoViewGeometry Of(
        Camera camera,
        IReadOnlyList<(Pixel First, Pixel Second)> pixels,
        double tolerance
    ) => new ModelSelection(camera, pixels, tolerance).Select();
}
