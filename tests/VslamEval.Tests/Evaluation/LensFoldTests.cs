using VslamEval.Cameras;
using VslamEval.Steps;
using VslamEval.Trajectories;

namespace VslamEval.Tests.Evaluation;

/// <summary>A point beyond where a lens's polynomial turns back has no ideal pixel.</summary>
public sealed class LensFoldTests : IDisposable
{
    private const double Depth = 4;

    /// <summary>The radius r (1 - 0.1 r²) is largest where 1 - 0.3 r² is zero.</summary>
    private static readonly RadialTangential Barrel = new(K1: -0.1, K2: 0, P1: 0, P2: 0, K3: 0);

    private readonly Sandbox _box = new();

    [Theory]
    [InlineData(false, 0)]
    [InlineData(false, 0.05)]
    [InlineData(true, 0.05)]
    public async Task Measurements_beyond_the_fold_are_counted_and_those_before_it_match_the_closed_form(
        bool isFisheye,
        double readout
    )
    {
        static double Fisheye(double angle) => angle * (1 - 0.2 * angle * angle);
        double ColumnAt(double r) => 30.5 - 50 * (isFisheye ? Fisheye(Math.Atan(r)) : r * (1 - 0.1 * r * r));

        // The camera slides to the right before a wall. In frame 3 the point is just within the left camera's fold,
        // and already beyond the right one's.
        var foldRadius = isFisheye ? Math.Tan(Math.Sqrt(1 / 0.6)) : Math.Sqrt(1 / 0.3);
        var radii = Enumerable.Range(0, 7).Select(frame => 0.995 * foldRadius * frame / 3).ToList();
        var poses = radii.Select(radius => new Pose(MadeSequence.Level, new Vector3d(Depth * radius, 0, 0)));
        var lens = isFisheye ? (Distortion)new Equidistant(K1: -0.2, K2: 0, K3: 0, K4: 0) : Barrel;
        var camera = MadeSequence.Stereo with { Distortion = lens, Readout = readout };
        MadeSequence.Create(_box["s"], camera, poses, "plane { -z, -4 }");
        var measurements = Enumerable
            .Range(1, 6)
            .Select(frame => $"""<frame index="{frame}"><measurement id="1" u="0" v="25" uRight="0"/></frame>""");
        _box.Write(
            "log/log.xml",
            $"""
            <slamLog sequence="../s"><frame index="0"><feature id="1" u="30.5" v="25"/></frame>
            {string.Concat(measurements)}</slamLog>
            """
        );

        var summary = await _box.JsonAsync("evaluate", "log", "--only", "summary");

        Assert.Equal(3, summary.Number("measurements.count"));
        Assert.Equal(3, summary.Number("measurements.withoutTruth"));
        Assert.Contains("behind-camera", summary.WarningCodes());
        Assert.Contains("no-right-ideal", summary.WarningCodes());

        var table = _box["log/evaluation/data/measurements.dat"];
        var leftErrors = DataFile.Read(table, "du").Select(row => row[0]).ToList();
        var rightErrors = DataFile.Read(table, "duRight").Select(row => row[0]).Where(double.IsFinite).ToList();
        Assert.Equal(3, leftErrors.Count);
        Assert.Equal(2, rightErrors.Count);
        Assert.All(leftErrors, (error, i) => Assert.Equal(-ColumnAt(radii[i + 1]), error, 1e-3));
        Assert.All(rightErrors, (error, i) => Assert.Equal(-ColumnAt(radii[i + 1] + 0.1 / Depth), error, 1e-3));
    }

    [Fact]
    public void With_a_rolling_shutter_the_pose_of_the_points_own_row_decides()
    {
        // The fold is at 1.826. The point moves vertically between 1.8 and 1.9, from the middle row's time to its own.
        var camera = MadeSequence.Stereo with { Distortion = Barrel, Readout = 0.05 };
        var row = 25 + 55 * 1.8 * (1 - 0.1 * 1.8 * 1.8);
        var speed = 0.1 / (0.05 * (row - 23.5) / 48);

        var movingIn = Sliding(camera, speed).Project(new Timestamp(1_000_000_000), new Vector3d(0, 1.9, 1));
        var movingOut = Sliding(camera, -speed).Project(new Timestamp(1_000_000_000), new Vector3d(0, 1.8, 1));

        Assert.Equal(row, movingIn!.Value.V, tolerance: 1e-3);
        Assert.Null(movingOut);
    }

    [Fact]
    public void A_lens_that_turns_back_only_briefly_has_no_pixel_from_there_on()
    {
        // The slope is (1 - r²) (1 - r² / 1.001), which is negative only just after r = 1.
        var lens = new RadialTangential(K1: -(1 + 1 / 1.001) / 3, K2: 1 / 1.001 / 5, P1: 0, P2: 0, K3: 0);
        var still = Sliding(MadeSequence.Stereo with { Distortion = lens }, speed: 0);

        Assert.NotNull(still.Project(default, new Vector3d(0.9999, 0, 1)));
        Assert.All([1.0001, 1.7, 40, 1e8], x => Assert.Null(still.Project(default, new Vector3d(x, 0, 1))));
    }

    [Fact]
    public void The_fold_lies_where_central_differences_first_find_a_singular_Jacobian()
    {
        const int Samples = 500;
        var random = new Random(1);
        double Within(double bound) => bound * (2 * random.NextDouble() - 1);

        for (var trial = 0; trial < 200; trial++)
        {
            Distortion lens =
                trial % 2 == 0
                    ? new RadialTangential(Within(0.4), Within(0.1), Within(0.1), Within(0.1), Within(0.02))
                    : new Equidistant(Within(0.4), Within(0.2), Within(0.1), Within(0.05));
            var x = Within(3);
            var y = Within(3);

            var shares = Enumerable.Range(1, Samples).Select(i => (double)i / Samples);
            var expected = shares.FirstOrDefault(share => Determinant(lens, share * x, share * y) <= 0, 1);

            Assert.InRange(lens.FoldTowards(x, y) ?? 1, expected - 1.0 / Samples, expected);
        }
    }

    public void Dispose() => _box.Dispose();

    /// <summary>A camera that passes the origin after a second, along its own y axis.</summary>
    private static MovingCamera Sliding(Camera camera, double speed)
    {
        Keyframe At(long second) =>
            new(
                new Timestamp(second * 1_000_000_000),
                new Pose(Rotation.Identity, (second - 1) * speed * Vector3d.UnitY)
            );

        return new MovingCamera(camera, new Trajectory([At(0), At(1), At(2)]));
    }

    private static double Determinant(Distortion lens, double x, double y)
    {
        const double Step = 1e-6;
        var right = lens.Distort(x + Step, y);
        var left = lens.Distort(x - Step, y);
        var below = lens.Distort(x, y + Step);
        var above = lens.Distort(x, y - Step);
        return (right.X - left.X) * (below.Y - above.Y) - (below.X - above.X) * (right.Y - left.Y);
    }
}
