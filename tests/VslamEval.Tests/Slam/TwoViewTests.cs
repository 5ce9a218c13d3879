using VslamEval.Slam.TwoViews;

namespace VslamEval.Tests.Slam;

/// <summary>The geometry of two views. The oracle is the motion from which the pixels were made.</summary>
public class TwoViewTests
{
    private const int PairCount = 200;

    /// <summary>The largest error of an inlier, in pixels.</summary>
    private const double Tolerance = 1;

    private static readonly Camera Pinhole = new()
    {
        Width = 640,
        Height = 480,
        Fx = 500,
        Fy = 480,
        Cx = 310,
        Cy = 245,
    };

    private static readonly Camera WithLens = Pinhole with
    {
        Distortion = new RadialTangential(-0.2, 0.05, 1e-3, -1e-3, 0),
    };

    [Theory]
    [InlineData("General", 0.4)]
    [InlineData("Planar", 0.4)]
    [InlineData("Rotation", 0)]
    public void The_kind_and_the_motion_are_found_among_a_quarter_of_mismatches(string kind, double baseline)
    {
        var isPlanar = kind == "Planar";
        for (var seed = 0; seed < 8; seed++)
        {
            var random = new Random(seed);
            var camera = seed % 2 == 0 ? Pinhole : WithLens;
            var rotation = Rotation.Exp(random.Vector(0.08));
            var truth = new Pose(rotation, baseline * random.Vector().Normalized());
            var pairs = ObserveTwice(random, camera, truth, isPlanar, noise: 0.3);
            AddMismatches(pairs, random);

            var geometry = TwoViewGeometry.Of(camera, pairs, Tolerance);

            Assert.Equal(kind, geometry.Kind.ToString());
            Assert.InRange(geometry.Inliers.Count(i => !IsMismatch(i)), 140, 150);
            Assert.InRange(geometry.Inliers.Count(IsMismatch), 0, 3);
            Assert.InRange(geometry.Motions.Count, 1, kind == "Rotation" ? 1 : 3);

            // Two views of a plane allow two motions. Otherwise the true one must come first.
            var likeliest = geometry.Motions.Take(isPlanar ? 2 : 1);
            var scaled = likeliest.Select(motion => motion with { Translation = baseline * motion.Translation });
            Near.Equal(truth, scaled.MinBy(motion => (motion.Translation - truth.Translation).Length), 0.03);
        }
    }

    [Fact]
    public void Exact_pixels_give_the_exact_motion_and_depths_and_one_of_four_motions_has_the_points_in_front()
    {
        var truth = new Pose(Rotation.Exp(new Vector3d(0.1, -0.2, 0.3)), new Vector3d(0.6, 0, 0.8));
        var pairs = ObserveTwice(new Random(1), Pinhole, truth, isPlanar: false, noise: 0);
        Near.Equal(truth, TwoViewGeometry.Of(Pinhole, pairs, Tolerance).Motions[0], 1e-9);

        var point = new Vector3d(0.5, -0.25, 4);
        var rays = new Correspondence(point / point.Z, truth * point);
        Assert.Equal(0.25, Motions.InverseDepth(truth, rays), 1e-12);

        // Neither the scale nor the sign of an essential matrix means anything.
        var essential = -3 * Matrix3d.Skew(truth.Translation) * truth.Rotation.ToMatrix();
        var motions = Motions.OfEssential(essential).ToList();
        Assert.Equal(4, motions.Distinct().Count());
        Near.Equal(truth, motions.Single(motion => Motions.IsInFront(motion, rays)), 1e-12);
    }

    [Fact]
    public void Pixels_that_are_random_few_or_all_alike_give_no_translation()
    {
        var random = new Random(1);
        var unrelated = new List<(Pixel First, Pixel Second)>();
        for (var i = 0; i < 100; i++)
        {
            unrelated.Add((RandomPixel(random), RandomPixel(random)));
        }

        var few = ObserveTwice(random, Pinhole, Pose.Identity, isPlanar: false, noise: 0)[..7];
        var allAlike = Enumerable.Repeat((new Pixel(5, 5), new Pixel(9, 5)), 20).ToList();

        Assert.Equal(TwoViewKind.Unrelated, TwoViewGeometry.Of(Pinhole, unrelated, Tolerance).Kind);
        Assert.Equal(TwoViewKind.Unrelated, TwoViewGeometry.Of(Pinhole, few, Tolerance).Kind);

        var motions = TwoViewGeometry.Of(Pinhole, allAlike, Tolerance).Motions;
        Assert.All(motions, motion => Assert.Equal(Vector3d.Zero, motion.Translation));
    }

    private static bool IsMismatch(int index) => index % 4 == 0;

    private static void AddMismatches(List<(Pixel First, Pixel Second)> pairs, Random random)
    {
        foreach (var i in Enumerable.Range(0, pairs.Count).Where(IsMismatch))
        {
            pairs[i] = (pairs[i].First, RandomPixel(random));
        }
    }

    private static Pixel RandomPixel(Random random) =>
        new(Pinhole.Width * random.NextDouble(), Pinhole.Height * random.NextDouble());

    private static Pixel WithNoise(Pixel pixel, Random random, double noise) =>
        new(pixel.U + random.Gaussian(noise), pixel.V + random.Gaussian(noise));

    /// <summary>
    /// The pixels of random points in two views. The points lie on a slanted plane, or 2 to 6 m away.
    /// </summary>
    private static List<(Pixel First, Pixel Second)> ObserveTwice(
        Random random,
        Camera camera,
        Pose secondFromFirst,
        bool isPlanar,
        double noise
    )
    {
        var planeNormal = new Vector3d(0.3, 0.2, 1);
        var pairs = new List<(Pixel First, Pixel Second)>();
        for (var i = 0; i < PairCount; i++)
        {
            var ray = Pinhole.Unproject(RandomPixel(random));
            var depth = isPlanar ? 3 / ray.Dot(planeNormal) : 2 + 4 * random.NextDouble();
            var point = depth * ray;
            var first = WithNoise(camera.Project(point), random, noise);
            var second = WithNoise(camera.Project(secondFromFirst * point), random, noise);
            pairs.Add((first, second));
        }

        return pairs;
    }
}
