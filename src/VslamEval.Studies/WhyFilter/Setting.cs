namespace VslamEval.Studies;

/// <summary>A motion and a scene of section 6.1, in the frame of the first camera.</summary>
/// <param name="Name">The paper's numeral.</param>
/// <param name="Frames">The paper's values of M.</param>
/// <param name="Iterations">Of each optimisation.</param>
/// <param name="PoseAt">World-from-camera, from 0 at the start to 1 at the end.</param>
/// <param name="Reach">Where a ray from an origin meets the surface that lies at a share of the way through the scene's depth.</param>
internal sealed record Setting(
    string Name,
    int[] Frames,
    int Iterations,
    Func<double, Pose> PoseAt,
    Func<Vector3d, Vector3d, double, double> Reach
)
{
    public const double Noise = 0.5;

    public static readonly int[] Points = [15, 30, 60, 120, 240];

    public static readonly Setting[] All =
    [
        new("i", [1, 2, 4, 8, 16], 3, done => Sideways(0.5 * done, 0), Wall(1.8, 2.2)) { SeesAllAlways = true },
        new("ii", [2, 4, 8, 16], 3, done => Sideways(1.1 * done, 0), Wall(0.9, 1.1)),
        new("iii", [2, 4, 8, 16], 10, done => Sideways(0.5 * done, 30 * done), Wall(0.9, 1.1)),
        new(
            "iv",
            [4, 8, 16],
            10,
            done => Pose.Exp(0.5 * done * Vector3d.UnitZ, done * Math.PI / 2 * Vector3d.UnitY),
            Dome(1.8, 2.2)
        ),
    ];

    /// <summary>The two poses before the first, from which one eye gets its first map.</summary>
    public static Pose[] Bootstrap => [Sideways(-0.2, 0), Sideways(-0.1, 0)];

    /// <summary>Whether points are drawn only where every frame sees them.</summary>
    public bool SeesAllAlways { get; private init; }

    public static Camera CameraOf(bool stereo) =>
        new()
        {
            Width = 640,
            Height = 480,
            Fx = 500,
            Fy = 500,
            Cx = 319.5,
            Cy = 239.5,
            Baseline = stereo ? 0.1 : 0,
        };

    private static Pose Sideways(double metres, double degrees) =>
        new(Rotation.Exp(double.DegreesToRadians(degrees) * Vector3d.UnitY), metres * Vector3d.UnitX);

    private static Func<Vector3d, Vector3d, double, double> Wall(double near, double far) =>
        (origin, direction, share) => (double.Lerp(near, far, share) - origin.Z) / direction.Z;

    private static Func<Vector3d, Vector3d, double, double> Dome(double near, double far) =>
        (origin, direction, share) =>
            Math.Sqrt(
                Math.Pow(origin.Dot(direction), 2) + Math.Pow(double.Lerp(near, far, share), 2) - origin.Dot(origin)
            ) - origin.Dot(direction);
}
