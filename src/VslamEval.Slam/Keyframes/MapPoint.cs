using VslamEval.Slam.Vision;

namespace VslamEval.Slam.Keyframes;

/// <summary>How far an observation lies from the projection of its point, in pixels.</summary>
/// <param name="Left">The distance in the left image.</param>
/// <param name="Right">The distance along the row of the right image, or 0 for a monocular observation.</param>
internal readonly record struct ReprojectionError(double Left, double Right);

/// <summary>
/// A feature. The first keyframe that sees it becomes its anchor. It is then the point (a, b, 1) / ρ in that keyframe,
/// and moves with it.
/// </summary>
internal sealed class MapPoint(long id, Patch patch)
{
    // While tracking, only this many of a point's first and of its latest keyframes are used, so that coming back to a
    // place costs no more than the first visit.
    private const int MaxFirstKeyframes = 4;
    private const int MaxLatestKeyframes = 12;

    public long Id => id;

    /// <summary>The image around the feature where it was first seen.</summary>
    public Patch Patch => patch;

    /// <summary>The keyframes that observe it, in their order.</summary>
    public List<MapFrame> Keyframes { get; } = [];

    /// <summary>False before it has an anchor, and after it has been removed.</summary>
    public bool IsInMap => Keyframes.Count > 0;

    public MapFrame Anchor => Keyframes[0];

    /// <summary>(a, b, ρ).</summary>
    public Vector3d Coordinates { get; set; }

    /// <summary>
    /// Whether the right camera or enough parallax has given it a depth. Until then ρ is a guess, and the point tells
    /// only about rotation.
    /// </summary>
    public bool HasDepth { get; set; }

    /// <summary>How many times in a row <see cref="Revisits"/> has looked for it in vain.</summary>
    public int FailedSearches { get; set; }

    /// <summary>The position in the world that was last written to the log.</summary>
    public Vector3d? LoggedPosition { get; set; }

    /// <summary>ρ.</summary>
    public double InverseDepth => Coordinates.Z;

    /// <summary>(a, b, 1).</summary>
    public Vector3d Ray => Coordinates with { Z = 1 };

    /// <summary>The keyframes whose observations of it are used while tracking.</summary>
    public IEnumerable<MapFrame> WorkingKeyframes
    {
        get
        {
            if (Keyframes.Count <= MaxFirstKeyframes + MaxLatestKeyframes)
            {
                return Keyframes;
            }

            return [.. Keyframes[..MaxFirstKeyframes], .. Keyframes[^MaxLatestKeyframes..]];
        }
    }

    /// <summary>The point in a camera's frame, times ρ. That stays finite for a point at infinity.</summary>
    public Vector3d ScaledPositionIn(Pose worldFromCamera)
    {
        var worldFromAnchor = Anchor.WorldFromCamera;
        var cameraToAnchor = worldFromAnchor.Translation - worldFromCamera.Translation;
        var directionInWorld = worldFromAnchor.Rotation * Ray + InverseDepth * cameraToAnchor;
        return worldFromCamera.Rotation.Inverse() * directionInWorld;
    }

    /// <summary>Its inverse depth along another camera's axis.</summary>
    public double InverseDepthIn(Pose worldFromCamera) => InverseDepth / ScaledPositionIn(worldFromCamera).Z;

    /// <summary>The error is infinite for a point that is not in front of the camera.</summary>
    public ReprojectionError ErrorOf(Camera camera, Pose worldFromCamera, FeatureObservation observation)
    {
        var inLeft = ScaledPositionIn(worldFromCamera);
        if (!(inLeft.Z > 0))
        {
            return new ReprojectionError(Left: double.PositiveInfinity, Right: 0);
        }

        var (u, v) = camera.Project(inLeft);
        var leftError = double.Hypot(u - observation.Pixel.U, v - observation.Pixel.V);
        if (!observation.IsStereo)
        {
            return new ReprojectionError(leftError, Right: 0);
        }

        var inRight = inLeft with { X = inLeft.X - InverseDepth * camera.Baseline };
        return new ReprojectionError(leftError, Math.Abs(camera.Project(inRight).U - observation.URight));
    }

    /// <summary>
    /// Predicts where the point appears from a pose, and how its patch is warped there. Returns null if it is out of
    /// view, or would look too different to be matched.
    /// </summary>
    /// <param name="field">What the camera can see.</param>
    /// <param name="worldFromCamera">The pose to predict for.</param>
    /// <param name="worldFromKnown">The pose of a frame in which the point was found.</param>
    /// <param name="known">The observation in that frame, whose warp is carried over.</param>
    /// <param name="margin">How many pixels inside the image it must lie.</param>
    public FeatureObservation? Predict(
        ViewField field,
        Pose worldFromCamera,
        Pose worldFromKnown,
        FeatureObservation known,
        int margin
    )
    {
        if (field.Left(ScaledPositionIn(worldFromCamera), margin) is not { } pixel)
        {
            return null;
        }

        var cameraFromKnown = worldFromCamera.Inverse() * worldFromKnown;
        var warp = field.WarpBetween(cameraFromKnown, ScaledPositionIn(worldFromKnown), InverseDepth) * known.Warp;
        return warp is { Strain: < AffineAligner.MaxStrain } usable ? new FeatureObservation(pixel, usable) : null;
    }
}
