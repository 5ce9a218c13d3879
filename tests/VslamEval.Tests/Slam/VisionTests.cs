using VslamEval.Slam.Vision;
using static VslamEval.Tests.Slam.TexturedPlane;

namespace VslamEval.Tests.Slam;

/// <summary>The detector, the matchers and the aligners, on images of a <see cref="TexturedPlane"/>.</summary>
public class VisionTests
{
    private const int TemplateRadius = 5;
    private const int PatchRadius = 14;

    private static readonly Camera Camera = TexturedPlane.Camera;

    [Fact]
    public void The_quadratic_fit_finds_a_quadratics_minimum_and_refuses_a_saddle()
    {
        var minimum = new Vector3d(0.3, -0.45, 0.1);
        var shape = new Matrix3d(new Vector3d(3, 1, 0.5), new Vector3d(1, 2, -0.4), new Vector3d(0.5, -0.4, 1));
        var bowl = SampleCube(at => 5 + (at - minimum).Dot(shape * (at - minimum)));
        var saddle = SampleCube(at => at.X * at.X - at.Y * at.Y - at.Z * at.Z);

        Near.Equal(minimum, QuadraticFit.Minimum(bowl)!.Value, 1e-12);
        Assert.Null(QuadraticFit.Minimum(saddle));
    }

    [Fact]
    public void The_vectorised_cost_is_the_normalised_sum_of_squared_differences()
    {
        var image = View(Pose.Identity);
        var feature = new Pixel(70, 50);
        var template = new Template(TemplateRadius);
        template.TryDraw(Appearance.Unwarped(new Patch(image, feature, radius: 9), feature));
        var costs = new CostMap();

        // The window reaches beyond the image's lower right corner.
        costs.Compute(image, template, new Window(Left: 140, Top: 100, Right: 170, Bottom: 130));

        Assert.Equal(new Window(Left: 140, Top: 100, Right: 154, Bottom: 114), costs.Window);

        // The oracle is the definition, in doubles, along the window's diagonal.
        var reference = NormalisedSquare(image, u: 70, v: 50);
        for (var i = 0; i < 15; i++)
        {
            var square = NormalisedSquare(image, 140 + i, 100 + i);
            var expected = reference.Zip(square, (a, b) => (a - b) * (a - b)).Sum();
            Assert.Equal(expected, costs[140 + i, 100 + i], 1e-3);
        }
    }

    [Theory]
    [InlineData(true, 0.12)]
    [InlineData(false, 1.2)]
    public void A_feature_is_found_after_a_roll_and_a_zoom(bool subpixel, double tolerance)
    {
        var firstPixel = new Pixel(86, 55);
        var patch = new Patch(View(Pose.Identity), firstPixel, PatchRadius);
        var ray = Camera.Unproject(firstPixel);
        var worldFromLeft = new Pose(Rotation.Exp(new Vector3d(0.03, -0.05, 0.6)), new Vector3d(0.1, 0.05, 0.4));
        var worldFromRight = worldFromLeft * Camera.LeftFromRight;
        var inLeft = Appearance.OnPlane(patch, Camera, worldFromLeft.Inverse(), ray, 1 / Depth, Vector3d.UnitZ);
        var inRight = Appearance.OnPlane(patch, Camera, worldFromRight.Inverse(), ray, 1 / Depth, Vector3d.UnitZ);
        var field = new ViewField(Camera);
        var matcher = new StereoMatcher(field, View(worldFromLeft), View(worldFromRight), TemplateRadius, subpixel);

        var point = worldFromLeft.Inverse() * (Depth * ray);
        var idealPixel = Camera.Project(point);
        var ideal = new Vector3d(idealPixel.U, idealPixel.V, Camera.Fx * Camera.Baseline / point.Z);
        var predicted = ideal + new Vector3d(5, -4, 1);

        var inWideEllipsoid = matcher.Search(inLeft, inRight, predicted, 9 * Matrix3d.Identity);
        var inNarrowEllipsoid = matcher.Search(inLeft, inRight, predicted, 0.2 * Matrix3d.Identity);

        var found = inWideEllipsoid!.Value;
        Near.Equal(ideal, found, tolerance);
        Assert.Equal(subpixel, found.X != Math.Round(found.X));
        Assert.Null(inNarrowEllipsoid);
    }

    [Fact]
    public void A_new_features_disparity_is_found_unless_its_row_repeats()
    {
        var onRandomTexture = UniqueDisparity(texture: null);
        var onRepeatingTexture = UniqueDisparity((x, y) => 128 + 60 * Math.Sin(x * 40) * Math.Sin(y * 40));

        // The focal length times the baseline over the depth is 7.5 pixels.
        Assert.Equal(7.5, onRandomTexture!.Value, 0.1);
        Assert.Null(onRepeatingTexture);
    }

    [Fact]
    public void A_corner_is_detected_and_an_edge_or_a_blank_is_not()
    {
        var onChequer = BestCorner(isBright: (x, y) => x * y > 0);
        var onEdge = BestCorner(isBright: (x, y) => x > 0.3 * y);
        var onBlank = BestCorner(isBright: (_, _) => true);

        // The four fields meet on the optical axis.
        Near.Equal(new Pixel(79.5, 59.5), onChequer!.Value.Pixel, 2.2);
        Assert.Null(onEdge);
        Assert.Null(onBlank);
    }

    [Fact]
    public void The_flow_and_the_alignment_find_a_feature_after_a_jump_a_roll_and_a_change_of_exposure()
    {
        const int AlignerRadius = 6;
        var texture = FineAndCoarseWaves();
        var worldFromLater = new Pose(Rotation.Exp(new Vector3d(0.03, -0.04, 0.1)), new Vector3d(-0.05, 0.02, 0.15));
        var earlier = new ImagePyramid(Width, Height);
        var later = new ImagePyramid(Width, Height);
        earlier.Load(Render(Pose.Identity, texture));
        later.Load(Render(worldFromLater, (x, y) => 0.8 * texture(x, y) + 10));
        var aligner = new AffineAligner(AlignerRadius);

        // A flat patch, as of a clipped sky, matches nothing and must not spoil the next.
        var inSky = new Pixel(50, 50);
        aligner.Load(new Patch(View(Pose.Identity, (_, _) => 255), inSky, AlignerRadius + 1));
        Assert.Null(aligner.Align(later.Image, new FeatureObservation(inSky, Warp.Identity)));

        Pixel[] features = [new Pixel(86, 55), new Pixel(60.3, 70.6), new Pixel(100, 40)];
        foreach (var pixel in features)
        {
            var ray = Camera.Unproject(pixel);
            var ideal = Camera.Project(worldFromLater.Inverse() * (Depth * ray));
            var warp = new ViewField(Camera).WarpBetween(worldFromLater.Inverse(), ray, 1 / Depth);
            aligner.Load(new Patch(earlier.Image, pixel, AlignerRadius + 1));

            var flowed = OpticalFlow.Follow(earlier, later, from: pixel, guess: pixel);
            var fromFlow = aligner.Align(later.Image, new FeatureObservation(flowed, warp));
            var fromElsewhere = aligner.Align(later.Image, new FeatureObservation(new Pixel(20, 20), warp));

            var jump = double.Hypot(ideal.U - pixel.U, ideal.V - pixel.V);
            Assert.InRange(jump, 7, 20);
            Near.Equal(ideal, fromFlow!.Value.Pixel, 0.05);
            Assert.Null(fromElsewhere);
        }
    }

    [Fact]
    public void The_quadtree_fills_the_emptiest_quadrants_first_however_crowded_the_candidates_are()
    {
        // The first 800 candidates crowd into the top left corner, and three pixels are taken at the lower right.
        var random = new Random(1);
        var candidates = new Pixel[900];
        for (var i = 0; i < candidates.Length; i++)
        {
            var width = i < 800 ? 40 : Width;
            var height = i < 800 ? 30 : Height;
            candidates[i] = new Pixel(random.Next(width), random.Next(height));
        }

        Pixel[] taken = [new Pixel(150, 110), new Pixel(140, 100), new Pixel(100, 100)];

        var order = Quadtree.Spread(Camera, taken, candidates, pixel => pixel).ToList();

        // With the first 17, each quadrant has five.
        var byQuadrant = order.Take(17).CountBy(pixel => (pixel.U >= Width / 2, pixel.V >= Height / 2));
        Assert.Equal([2, 5, 5, 5], byQuadrant.Select(quadrant => quadrant.Value).Order());
        Assert.Equal(candidates.OrderBy(pixel => (pixel.U, pixel.V)), order.OrderBy(pixel => (pixel.U, pixel.V)));
    }

    /// <summary>A function's values on the grid {-1, 0, 1}³, with x running fastest.</summary>
    private static double[] SampleCube(Func<Vector3d, double> cost)
    {
        var positions = Enumerable.Range(0, 27).Select(i => new Vector3d(i % 3 - 1, i / 3 % 3 - 1, i / 9 - 1));
        return [.. positions.Select(cost)];
    }

    /// <summary>The template-sized square about a pixel, with mean 0 and length 1.</summary>
    private static double[] NormalisedSquare(SmoothImage image, int u, int v)
    {
        var values = new List<double>();
        for (var row = v - TemplateRadius; row <= v + TemplateRadius; row++)
        {
            for (var column = u - TemplateRadius; column <= u + TemplateRadius; column++)
            {
                values.Add(image.Pixels[row * Width + column]);
            }
        }

        var mean = values.Average();
        var length = Math.Sqrt(values.Sum(value => Math.Pow(value - mean, 2)));
        return [.. values.Select(value => (value - mean) / length)];
    }

    private static double? UniqueDisparity(Texture? texture)
    {
        var pixel = new Pixel(86, 55);
        var patch = new Patch(View(Pose.Identity, texture), pixel, PatchRadius);
        var right = View(Camera.LeftFromRight, texture);
        var matcher = new EpipolarMatcher(new ViewField(Camera), right, TemplateRadius, subpixel: true);
        return matcher.FindDisparity(patch, pixel, unique: true);
    }

    private static Corner? BestCorner(Func<double, double, bool> isBright)
    {
        var image = View(Pose.Identity, (x, y) => isBright(x, y) ? 200 : 50);
        var detector = new CornerDetector(radius: 3);
        return detector.Best(image, new Window(Left: 50, Top: 30, Right: 110, Bottom: 90));
    }

    /// <summary>A texture with detail on every level of a pyramid.</summary>
    private static Texture FineAndCoarseWaves()
    {
        var random = new Random(2);
        var waves = new Vector3d[60];
        for (var i = 0; i < waves.Length; i++)
        {
            waves[i] = random.Vector(i < 30 ? 25 : 6);
        }

        return (x, y) => 128 + waves.Sum(wave => 6 * Math.Sin(wave.X * x + wave.Y * y + 9 * wave.Z));
    }
}
