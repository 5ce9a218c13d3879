namespace VslamEval.Slam;

/// <summary>A frame with its pose, and what was found in it.</summary>
internal sealed class MapFrame(int index, Pose worldFromCamera)
{
    public int Index => index;

    public Pose WorldFromCamera { get; set; } = worldFromCamera;

    public Dictionary<MapPoint, Sight> Sights { get; } = [];

    /// <summary>Its position among its map's keyframes, or -1.</summary>
    public int Number { get; set; } = -1;

    /// <summary>The median over its points, which gives lengths a meaning where there is no metre.</summary>
    public double SceneInverseDepth { get; set; } = 1;

    public double DistanceTo(MapFrame other) =>
        (WorldFromCamera.Translation - other.WorldFromCamera.Translation).Length;
}

/// <summary>A feature. Once it has an anchor, it is the point (a, b, 1) / ρ of that keyframe, and moves with it.</summary>
internal sealed class MapPoint(long id, Patch patch)
{
    // Of a point's keyframes, the first and the latest this many are used while tracking, so that revisits cost no more than the first visit.
    private const int MaxFirst = 4;
    private const int MaxLatest = 12;

    public long Id => id;

    public Patch Patch => patch;

    /// <summary>Those that saw it, in order.</summary>
    public List<MapFrame> Keyframes { get; } = [];

    public MapFrame Anchor => Keyframes[0];

    /// <summary>(a, b, ρ).</summary>
    public Vector3d Coordinates { get; set; }

    /// <summary>Whether a second eye or enough parallax has given it a depth. Until then it has a guess, and tells only about rotation.</summary>
    public bool HasDepth { get; set; }

    /// <summary>The searches in a row that have not found it again.</summary>
    public int Failures { get; set; }

    public Vector3d? Logged { get; set; }

    public double InverseDepth => Coordinates.Z;

    public Vector3d Ray => Coordinates with { Z = 1 };

    public IEnumerable<MapFrame> WorkingKeyframes =>
        Keyframes.Count <= MaxFirst + MaxLatest ? Keyframes : [.. Keyframes[..MaxFirst], .. Keyframes[^MaxLatest..]];

    /// <summary>The point in a camera's frame, times <see cref="InverseDepth"/>.</summary>
    public Vector3d In(Pose worldFromCamera) =>
        worldFromCamera.Rotation.Inverse()
        * (
            Anchor.WorldFromCamera.Rotation * Ray
            + InverseDepth * (Anchor.WorldFromCamera.Translation - worldFromCamera.Translation)
        );

    /// <summary>How far a sight is off in the left image, and along the right one's row.</summary>
    public (double Left, double Right) Error(Camera camera, Pose worldFromCamera, Sight sight) =>
        In(worldFromCamera) is { Z: > 0 } seen && camera.Project(seen) is var (u, v)
            ? (
                double.Hypot(u - sight.Pixel.U, v - sight.Pixel.V),
                sight.IsStereo
                    ? Math.Abs(
                        camera.Project(seen with { X = seen.X - InverseDepth * camera.Baseline }).U - sight.URight
                    )
                    : 0
            )
            : (double.PositiveInfinity, 0);

    /// <summary>How it should look from a pose, going by an earlier sight; null where it is out of view, or would look too different.</summary>
    public Sight? Expected(ViewField field, Pose worldFromCamera, Pose worldFromEarlier, Sight earlier, int margin) =>
        field.Left(In(worldFromCamera), margin) is { } pixel
        && field.WarpBetween(worldFromCamera.Inverse() * worldFromEarlier, In(worldFromEarlier), InverseDepth)
            * earlier.Warp
            is { Strain: < AffineAligner.MaxStrain } warp
            ? new(pixel, warp)
            : null;
}

/// <summary>A point that is being followed from frame to frame.</summary>
internal sealed class Track(MapPoint point, AffineAligner aligner, MapFrame frame, Sight sight)
{
    public MapPoint Point => point;

    public AffineAligner Aligner => aligner;

    public (MapFrame Frame, Sight Sight) Last { get; set; } = (frame, sight);

    /// <summary>The tracked frames since then.</summary>
    public int Misses { get; set; }
}
