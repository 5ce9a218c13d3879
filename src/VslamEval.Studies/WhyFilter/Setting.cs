namespace VslamEval.Studies.WhyFilter;

/// <summary>The distance along a ray to a surface within the scene's depth.</summary>
/// <param name="origin">The ray's start.</param>
/// <param name="direction">The ray's unit direction.</param>
/// <param name="depthFraction">Picks the surface, from 0 for the nearest to 1 for the furthest.</param>
internal delegate double SceneShape(Vector3d origin, Vector3d direction, double depthFraction);

/// <summary>
/// One of the four motions and scenes in section 6.1 of Strasdat et al., in the frame of the first camera. The paper
/// shows its scenes only in a drawing, so their depths are chosen to fit its text.
/// </summary>
/// <param name="Name">The paper's numeral.</param>
/// <param name="Frames">The paper's values of M, in rising order. Fewer frames would share too few points.</param>
/// <param name="Iterations">The most iterations of each optimisation.</param>
/// <param name="PoseAt">World-from-camera along the path, from 0 at the start to 1 at the end.</param>
/// <param name="DistanceToScene">Where the points may lie.</param>
internal sealed record Setting(
    string Name,
    int[] Frames,
    int Iterations,
    Func<double, Pose> PoseAt,
    SceneShape DistanceToScene
)
{
    /// <summary>The standard deviation of each coordinate of a measurement, in pixels.</summary>
    public const double Noise = 0.5;

    private const double StereoBaseline = 0.1;

    /// <summary>Setting (i): a short move sideways before a wall, where every frame sees every point.</summary>
    public static readonly Setting FullOverlap = new(
        "i",
        Frames: [1, 2, 4, 8, 16],
        Iterations: 3,
        fraction => Sideways(metres: 0.5 * fraction),
        Wall(near: 1.8, far: 2.2)
    )
    {
        KeepsAllPointsInView = true,
    };

    /// <summary>Setting (ii): a long move sideways, after which the first and the last image barely overlap.</summary>
    public static readonly Setting PartialOverlap = new(
        "ii",
        Frames: [2, 4, 8, 16],
        Iterations: 3,
        fraction => Sideways(metres: 1.1 * fraction),
        Wall(near: 0.9, far: 1.1)
    );

    /// <summary>Setting (iii): a move sideways with a turn of 30°.</summary>
    public static readonly Setting SidewaysTurn = new(
        "iii",
        Frames: [2, 4, 8, 16],
        Iterations: 10,
        fraction => Sideways(metres: 0.5 * fraction, turnDegrees: 30 * fraction),
        Wall(near: 0.9, far: 1.1)
    );

    /// <summary>
    /// Setting (iv): half a metre forwards on an arc of 90°. Points leave the view with little parallax.
    /// </summary>
    public static readonly Setting ForwardTurn = new(
        "iv",
        Frames: [4, 8, 16],
        Iterations: 10,
        fraction => Pose.Exp(0.5 * fraction * Vector3d.UnitZ, fraction * Math.PI / 2 * Vector3d.UnitY),
        Dome(near: 1.8, far: 2.2)
    );

    public static readonly Setting[] All = [FullOverlap, PartialOverlap, SidewaysTurn, ForwardTurn];

    /// <summary>The two poses before the first, from which a monocular camera gets its map (section 5.5.3).</summary>
    public static Pose[] BootstrapPoses => [Sideways(metres: -0.2), Sideways(metres: -0.1)];

    /// <summary>Whether points are drawn only where every frame sees them.</summary>
    public bool KeepsAllPointsInView { get; private init; }

    /// <summary>The true position of the last frame.</summary>
    public Vector3d EndPosition => PoseAt(1).Translation;

    public int MinFrames => Frames[0];

    public static Setting Named(string name) => All.First(setting => setting.Name == name);

    /// <summary>The camera of the paper's section 6.</summary>
    public static Camera CameraOf(bool stereo)
    {
        return new Camera
        {
            Width = 640,
            Height = 480,
            Fx = 500,
            Fy = 500,
            Cx = 319.5,
            Cy = 239.5,
            Baseline = stereo ? StereoBaseline : 0,
        };
    }

    private static Pose Sideways(double metres, double turnDegrees = 0)
    {
        var rotation = Rotation.Exp(double.DegreesToRadians(turnDegrees) * Vector3d.UnitY);
        return new Pose(rotation, metres * Vector3d.UnitX);
    }

    /// <summary>The slab between two planes of constant z.</summary>
    private static SceneShape Wall(double near, double far)
    {
        return (origin, direction, depthFraction) =>
        {
            var z = double.Lerp(near, far, depthFraction);
            return (z - origin.Z) / direction.Z;
        };
    }

    /// <summary>The shell between two spheres about the first camera.</summary>
    private static SceneShape Dome(double near, double far)
    {
        return (origin, direction, depthFraction) =>
        {
            // This is the positive root t of |origin + t · direction|² = radius².
            var radius = double.Lerp(near, far, depthFraction);
            var along = origin.Dot(direction);
            var discriminant = Math.Pow(along, 2) + Math.Pow(radius, 2) - origin.Dot(origin);
            return Math.Sqrt(discriminant) - along;
        };
    }
}
