using VslamEval.Slam;

namespace VslamEval.Tests.Slam;

public class VisionTests
{
    private static readonly Camera Camera = new()
    {
        Width = 160,
        Height = 120,
        Fx = 150,
        Fy = 150,
        Cx = 79.5,
        Cy = 59.5,
        Baseline = 0.1,
    };

    [Fact]
    public void The_quadratic_fit_finds_a_quadratics_minimum_and_refuses_a_saddle()
    {
        static double[] Samples(Func<Vector3d, double> cost) =>
            [.. Enumerable.Range(0, 27).Select(i => cost(new(i % 3 - 1, i / 3 % 3 - 1, i / 9 - 1)))];
        var (minimum, shape) = (
            new Vector3d(0.3, -0.45, 0.1),
            new Matrix3d(new(3, 1, 0.5), new(1, 2, -0.4), new(0.5, -0.4, 1))
        );
        Near.Equal(
            minimum,
            QuadraticFit.Minimum(Samples(at => 5 + (at - minimum).Dot(shape * (at - minimum))))!.Value,
            1e-12
        );
        Assert.Null(QuadraticFit.Minimum(Samples(at => at.X * at.X - at.Y * at.Y - at.Z * at.Z)));
    }

    [Fact]
    public void The_vectorised_cost_is_the_normalised_sum_of_squared_differences()
    {
        var image = View(Pose.Identity);
        var template = new Template(5);
        template.Draw(Appearance.Unwarped(new(image, new(70, 50), 9), new(70, 50)));
        var costs = new CostMap();
        costs.Compute(image, template, new(140, 100, 170, 130));
        Assert.Equal(new(140, 100, 154, 114), costs.Window);
        double[] Normalised(int u, int v)
        {
            double[] values =
            [
                .. Enumerable.Range(0, 121).Select(i => (double)image.Pixels[(v - 5 + i / 11) * 160 + u - 5 + i % 11]),
            ];
            return
            [
                .. values.Select(value =>
                    (value - values.Average()) / Math.Sqrt(values.Sum(other => Math.Pow(other - values.Average(), 2)))
                ),
            ];
        }

        Assert.All(Enumerable.Range(0, 15), i =>
            Assert.Equal(
                Normalised(70, 50).Zip(Normalised(140 + i, 100 + i), (a, b) => (a - b) * (a - b)).Sum(),
                costs[140 + i, 100 + i],
                1e-3
            )
        );
    }

    [Theory]
    [InlineData(true, 0.12)]
    [InlineData(false, 1.2)]
    public void A_feature_is_found_after_a_roll_and_a_zoom(bool subpixel, double tolerance)
    {
        var (first, pixel) = (View(Pose.Identity), new Pixel(86, 55));
        var now = new Pose(Rotation.Exp(new(0.03, -0.05, 0.6)), new(0.1, 0.05, 0.4));
        var (ray, patch) = (Camera.Unproject(pixel), new Patch(first, pixel, 14));
        var point = now.Inverse() * (2 * ray);
        var ideal = new Vector3d(Camera.Project(point).U, Camera.Project(point).V, 15 / point.Z);
        Appearance From(Pose eye) => Appearance.Warped(patch, Camera, eye.Inverse(), ray, 0.5, Vector3d.UnitZ);
        var matcher = new StereoMatcher(new(Camera), View(now), View(now * Camera.LeftFromRight), 5, subpixel);
        Vector3d? Search(double variance) =>
            matcher.Search(
                From(now),
                From(now * Camera.LeftFromRight),
                ideal + new Vector3d(5, -4, 1),
                variance * Matrix3d.Identity
            );

        var found = Search(9)!.Value;
        Near.Equal(ideal, found, tolerance);
        Assert.Equal(subpixel, found.X != Math.Round(found.X));
        Assert.Null(Search(0.2));
    }

    [Fact]
    public void A_new_features_disparity_is_found_unless_its_row_repeats()
    {
        double? Disparity(Func<double, double, double>? texture) =>
            View(Pose.Identity, texture) is var left
                ? new StereoMatcher(
                    new(Camera),
                    left,
                    View(Camera.LeftFromRight, texture),
                    5,
                    subpixel: true
                ).FindDisparity(new(left, new(86, 55), 14), new(86, 55), 40, unique: true)
                : null;
        Assert.Equal(7.5, Disparity(null)!.Value, 0.1);
        Assert.Null(Disparity((x, y) => 128 + 60 * Math.Sin(x * 40) * Math.Sin(y * 40)));
    }

    [Fact]
    public void A_corner_is_detected_and_an_edge_or_a_blank_is_not()
    {
        (Pixel Pixel, float)? Best(Func<double, double, bool> bright) =>
            new CornerDetector(3).Best(View(Pose.Identity, (x, y) => bright(x, y) ? 200 : 50), new(50, 30, 110, 90));
        Near.Equal(new(79.5, 59.5), Best((x, y) => x * y > 0)!.Value.Pixel, 2.2);
        Assert.Null(Best((x, y) => x > 0.3 * y));
        Assert.Null(Best((_, _) => true));
    }

    [Fact]
    public void The_flow_and_the_alignment_find_a_feature_after_a_jump_a_roll_and_a_change_of_exposure()
    {
        var random = new Random(2);
        var waves = Enumerable.Range(0, 60).Select(i => random.Vector(i < 30 ? 25 : 6)).ToList();
        double Texture(double x, double y) =>
            128 + waves.Sum(wave => 6 * Math.Sin(wave.X * x + wave.Y * y + 9 * wave.Z));
        var (now, before, after) = (
            new Pose(Rotation.Exp(new(0.03, -0.04, 0.1)), new(-0.05, 0.02, 0.15)),
            new ImagePyramid(160, 120),
            new ImagePyramid(160, 120)
        );
        before.Load(Pixels(Pose.Identity, Texture));
        after.Load(Pixels(now, (x, y) => 0.8 * Texture(x, y) + 10));

        // A flat patch, as of a clipped sky, matches nothing and must not spoil the next.
        var reused = new AffineAligner(6).Load(new(View(Pose.Identity, (_, _) => 255), new(50, 50), 7));
        Assert.Null(reused.Align(after.Image, new(new(50, 50), Warp.Identity)));
        foreach (var pixel in (Pixel[])[new(86, 55), new(60.3, 70.6), new(100, 40)])
        {
            var (aligner, ideal) = (
                reused.Load(new(before.Image, pixel, 7)),
                Camera.Project(now.Inverse() * (2 * Camera.Unproject(pixel)))
            );
            var warp = new ViewField(Camera).WarpBetween(now.Inverse(), Camera.Unproject(pixel), 0.5);
            Assert.InRange(double.Hypot(ideal.U - pixel.U, ideal.V - pixel.V), 7, 20);
            Near.Equal(
                ideal,
                aligner.Align(after.Image, new(OpticalFlow.Follow(before, after, pixel, pixel), warp))!.Value.Pixel,
                0.05
            );
            Assert.Null(aligner.Align(after.Image, new(new(20, 20), warp)));
        }
    }

    [Fact]
    public void The_quadtree_fills_the_emptiest_quadrants_first_however_crowded_the_candidates_are()
    {
        var random = new Random(1);
        Pixel[] candidates =
        [
            .. Enumerable
                .Range(0, 900)
                .Select(i =>
                    i < 800 ? new Pixel(random.Next(40), random.Next(30)) : new(random.Next(160), random.Next(120))
                ),
        ];
        var order = Quadtree
            .Spread(Camera, [new(150, 110), new(140, 100), new(100, 100)], candidates, pixel => pixel)
            .ToList();
        Assert.Equal(
            [2, 5, 5, 5],
            order.Take(17).CountBy(pixel => (pixel.U >= 80, pixel.V >= 60)).Select(quadrant => quadrant.Value).Order()
        );
        Assert.Equal(candidates.OrderBy(pixel => (pixel.U, pixel.V)), order.OrderBy(pixel => (pixel.U, pixel.V)));
    }

    private static SmoothImage View(Pose worldFromCamera, Func<double, double, double>? texture = null)
    {
        var image = new SmoothImage(160, 120);
        image.Load(Pixels(worldFromCamera, texture));
        return image;
    }

    // The plane z = 2, with a texture known in closed form.
    private static byte[] Pixels(Pose worldFromCamera, Func<double, double, double>? texture)
    {
        var random = new Random(1);
        var waves = Enumerable.Range(0, 30).Select(_ => random.Vector(25)).ToList();
        texture ??= (x, y) => 128 + waves.Sum(wave => 8 * Math.Sin(wave.X * x + wave.Y * y + wave.Z));
        return
        [
            .. Enumerable
                .Range(0, 160 * 120)
                .Select(i =>
                {
                    var ray = worldFromCamera.Rotation * Camera.Unproject(new(i % 160, i / 160));
                    var point = worldFromCamera.Translation + (2 - worldFromCamera.Translation.Z) / ray.Z * ray;
                    return (byte)Math.Clamp(Math.Round(texture(point.X, point.Y)), 0, 255);
                }),
        ];
    }
}
