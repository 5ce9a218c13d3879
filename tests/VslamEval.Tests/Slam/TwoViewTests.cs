using VslamEval.Slam;

namespace VslamEval.Tests.Slam;

public class TwoViewTests
{
    private static readonly Camera Camera = new()
    {
        Width = 640,
        Height = 480,
        Fx = 500,
        Fy = 480,
        Cx = 310,
        Cy = 245,
    };

    [Fact]
    public void The_singular_values_and_vectors_match_MathNets()
    {
        foreach (var (rows, columns) in ((int, int)[])[(3, 3), (8, 9), (40, 9)])
        {
            var a = new Random(rows).Matrix(rows, columns);
            var (ours, theirs) = (new Numerics.Svd(a.ToOurs()), a.Svd());
            Assert.All(Enumerable.Range(0, columns), i =>
            {
                Assert.Equal(theirs.S.ElementAtOrDefault(i), ours.Values[i], 1e-12);
                Assert.Equal(1, Math.Abs(Numerics.Kernels.Dot(ours.Right[i], theirs.VT.Row(i).ToArray())), 1e-10);
            });
        }
    }

    [Theory]
    [InlineData("General", 0.4)]
    [InlineData("Planar", 0.4)]
    [InlineData("Rotation", 0)]
    public void The_kind_and_the_motion_are_found_among_a_quarter_of_mismatches(string kind, double baseline)
    {
        for (var seed = 0; seed < 8; seed++)
        {
            var random = new Random(seed);
            var camera =
                seed % 2 == 0 ? Camera : Camera with { Distortion = new RadialTangential(-0.2, 0.05, 1e-3, -1e-3, 0) };
            var truth = new Pose(Rotation.Exp(random.Vector(0.08)), baseline * random.Vector().Normalized());
            var pairs = Pairs(random, camera, truth, kind == "Planar", 0.3)
                .Select((pair, i) => i % 4 == 0 ? (pair.First, Anywhere(random)) : pair)
                .ToList();
            var geometry = TwoViewGeometry.Of(camera, pairs, 1);
            Assert.Equal(kind, geometry.Kind.ToString());
            Assert.InRange(geometry.Inliers.Count(i => i % 4 != 0), 140, 150);
            Assert.InRange(geometry.Inliers.Count(i => i % 4 == 0), 0, 3);
            Assert.InRange(geometry.Motions.Count, 1, kind == "Rotation" ? 1 : 3);
            var nearest = geometry
                .Motions.Take(kind == "Planar" ? 2 : 1)
                .MinBy(motion => (baseline * motion.Translation - truth.Translation).Length);
            Near.Equal(truth, nearest with { Translation = baseline * nearest.Translation }, 0.03);
        }
    }

    [Fact]
    public void Exact_pixels_give_the_exact_motion_and_depths_and_one_of_four_motions_has_the_points_in_front()
    {
        var truth = new Pose(Rotation.Exp(new(0.1, -0.2, 0.3)), new(0.6, 0, 0.8));
        Near.Equal(
            truth,
            TwoViewGeometry.Of(Camera, Pairs(new(1), Camera, truth, planar: false, 0), 1).Motions[0],
            1e-9
        );
        var point = new Vector3d(0.5, -0.25, 4);
        var rays = new Correspondence(point / 4, truth * point);
        Assert.Equal(0.25, Motions.InverseDepth(truth, rays), 1e-12);
        var motions = Motions.OfEssential(-3 * Matrix3d.Skew(truth.Translation) * truth.Rotation.ToMatrix()).ToList();
        Assert.Equal(4, motions.Distinct().Count());
        Near.Equal(truth, motions.Single(motion => Motions.IsInFront(motion, rays)), 1e-12);
    }

    [Fact]
    public void Pixels_that_are_random_few_or_all_alike_give_no_translation()
    {
        var random = new Random(1);
        Assert.Equal(
            TwoViewKind.Unrelated,
            TwoViewGeometry
                .Of(Camera, [.. Enumerable.Range(0, 100).Select(_ => (Anywhere(random), Anywhere(random)))], 1)
                .Kind
        );
        Assert.Equal(
            TwoViewKind.Unrelated,
            TwoViewGeometry.Of(Camera, Pairs(random, Camera, Pose.Identity, planar: false, 0)[..7], 1).Kind
        );
        Assert.All(
            TwoViewGeometry.Of(Camera, [.. Enumerable.Repeat((new Pixel(5, 5), new Pixel(9, 5)), 20)], 1).Motions,
            motion => Assert.Equal(default, motion.Translation)
        );
    }

    private static Pixel Anywhere(Random random) => new(640 * random.NextDouble(), 480 * random.NextDouble());

    private static List<(Pixel First, Pixel Second)> Pairs(
        Random random,
        Camera camera,
        Pose secondFromFirst,
        bool planar,
        double noise
    ) =>
        [
            .. Enumerable
                .Range(0, 200)
                .Select(_ =>
                {
                    Pixel Noisy(Pixel pixel) => new(pixel.U + random.Gaussian(noise), pixel.V + random.Gaussian(noise));
                    var ray = Camera.Unproject(Anywhere(random));
                    var point = (planar ? 3 / ray.Dot(new(0.3, 0.2, 1)) : 2 + 4 * random.NextDouble()) * ray;
                    return (Noisy(camera.Project(point)), Noisy(camera.Project(secondFromFirst * point)));
                }),
        ];
}
