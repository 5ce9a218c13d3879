using VslamEval.Evaluation.Alignment;
using VslamEval.Evaluation.Conventions;
using VslamEval.Evaluation.Trajectories;
using VslamEval.Files;

namespace VslamEval.Tests.Evaluation;

/// <summary>A random true path at 10 Hz, and an estimate of it by an odometry that drifts.</summary>
internal sealed record DriftingRun(Pose[] Truth, Pose[] Estimate)
{
    public static readonly string[] Paths = ["handheld", "drive", "planar", "straight", "circle", "short"];

    /// <param name="path">One of <see cref="Paths"/>.</param>
    /// <param name="seed">Decides the path's bends, the drift, and the estimate's world frame.</param>
    /// <param name="drift">The error of each step, as a share of its length, and in tenths of radians.</param>
    public static DriftingRun Of(string path, int seed, double drift)
    {
        var random = new Random(seed);
        var truth = TruePath(path, random);
        var turnBias = random.Vector(0.02 * drift);
        var scaleTrend = random.Gaussian(drift);

        var estimate = new Pose[truth.Length];
        var odometry = random.Pose() * truth[0];
        estimate[0] = odometry;
        for (var i = 1; i < truth.Length; i++)
        {
            var step = truth[i - 1].Inverse() * truth[i];
            var length = step.Translation.Length;
            var scale = 1 + scaleTrend * ((double)i / truth.Length - 0.5);
            var turn = step.Rotation * Rotation.Exp(turnBias + random.Vector(0.1 * drift));
            odometry *= new Pose(turn, scale * step.Translation + random.Vector(drift * length));
            estimate[i] = odometry * random.Pose(0.05 * drift);
        }

        return new DriftingRun(truth, estimate);
    }

    public DriftingRun WithEstimate(Func<Pose, Pose> change) => this with { Estimate = [.. Estimate.Select(change)] };

    /// <summary>The warnings of a score whose truth is a user's file too.</summary>
    /// <param name="mode">The alignment.</param>
    /// <param name="hasTruth">Whether a frame has a true pose. By default each has.</param>
    public IReadOnlyList<Warning> Warnings(AlignmentMode mode = AlignmentMode.Se3, Func<int, bool>? hasTruth = null)
    {
        var frames = Enumerable.Range(0, Truth.Length).Where(hasTruth ?? (_ => true));
        var samples = frames.Select(i => new TrajectorySample(i, Seconds: i / 10.0, Truth[i], Estimate[i], Map: 0));
        var score = TrajectoryScore.OfFrames([.. samples], new Protocol { Alignment = mode });
        var origin = new PoseOrigin { IsWFirst = false };
        return TrajectoryWarnings.Of(score, new PoseOrigins(origin, origin with { }));
    }

    private static Pose[] TruePath(string path, Random random)
    {
        var frames = path == "short" ? 15 : 150;
        var phase = random.Vector(3);
        var rate = 0.03 + 0.05 * random.NextDouble();
        var poses = new Pose[frames];
        poses[0] = new Pose(MadeSequence.Level, Vector3d.Zero);
        for (var i = 1; i < frames; i++)
        {
            var sway = new Vector3d(
                Math.Sin(2.3 * rate * i + phase.X),
                Math.Sin(rate * i + phase.Y),
                Math.Sin(1.7 * rate * i + phase.Z)
            );
            var forward = (0.8 + 0.2 * sway.Z) * Vector3d.UnitZ;
            var yaw = 0.04 * Math.Pow(sway.Y, 3) * Vector3d.UnitY;
            var step = path switch
            {
                "drive" => Pose.Exp(forward, yaw + 0.002 * sway),
                "planar" => Pose.Exp(0.1 * forward, 2 * yaw),
                "straight" => Pose.Exp(forward, 0.0005 * sway),
                "circle" => Pose.Exp(0.1 * Vector3d.UnitZ, 0.04 * Vector3d.UnitY),
                _ => Pose.Exp(0.05 * new Vector3d(sway.Y, sway.Z, sway.X), 0.05 * sway),
            };
            poses[i] = poses[i - 1] * step;
        }

        return poses;
    }
}
