using System.Globalization;
using System.Xml.Linq;
using VslamEval.Reporting.Plots;
using VslamEval.Results.Summaries;
using VslamEval.Steps;

namespace VslamEval.Tests.Reporting;

/// <summary>The path from above and the box plot, judged by what their SVG holds.</summary>
public sealed class PathPlotTests : IDisposable
{
    private const string Columns =
        "time map translation trueX trueY trueZ x y z trueQw trueQx trueQy trueQz qw qx qy qz";

    private static readonly ProtocolInfo Rigid = new("se3", AlignFirst: null, RpeStep: 1, "frames", Correction: null);

    private readonly Sandbox _box = new();

    [Theory]
    [InlineData(-90, 100, 40, 1, null, "x y")] // A level camera in a world with z up.
    [InlineData(-90, 0.1, 2, 3, null, "x y")] // The same, moving along a wall.
    [InlineData(0, 100, 5, 40, null, "x z")] // KITTI's world, in which y points down.
    [InlineData(0, 1, 7, 400, null, "x z")] // A straight road there, which climbs more than it bends.
    [InlineData(180, 100, 5, 40, null, "z x")] // OpenGL's world, in which y points up.
    [InlineData(90, 100, 40, 1, null, "y x")] // North, east, down.
    [InlineData(0, 100, 40, 1, null, "x y")] // A robot's body frame, whose y axis points to its left.
    [InlineData(0, 100, 40, 1, "y", "x z")] // The user has named the vertical.
    public void The_view_is_from_above_and_no_mirror_image(
        double degreesAboutX,
        double x,
        double y,
        double z,
        string? up,
        string expected
    )
    {
        var orientation = Rotation.Exp(double.DegreesToRadians(degreesAboutX) * Vector3d.UnitX);
        var pathOf = WritePath([Vector3d.Zero, new Vector3d(x, y, z)], orientation, errorAt: _ => 0.01);

        var view = ViewFromAbove.Of(new PlottedRun(pathOf, Rigid with { Up = up }), PathPoint.ReadPath(pathOf, 10));

        Assert.Equal(expected, $"{view.RightLabel[0]} {view.AheadLabel[0]}");
    }

    [Fact]
    public void The_path_has_one_scale_on_both_axes_a_marked_start_and_a_lighter_colour_where_it_is_worse()
    {
        Vector3d[] corners = [new(0, 0, 0), new(8, 0, 0), new(8, 2, 0)];
        var pathOf = WritePath(corners, MadeSequence.Level, errorAt: index => index == 2 ? 0.05 : 0.001);

        var svg = XElement.Parse(PathPlots.ColouredByError(new PlottedRun(pathOf, Rigid)).ToSvg());

        var truth = PointsOf(LinesOf(svg, "stroke-width:5.5").First());
        Assert.Equal(4, (truth[1].U - truth[0].U) / (truth[1].V - truth[2].V), 0.01);

        var start = svg.Descendants().First(mark => StyleOf(mark).Contains("fill:rgb(31,35,40)"));
        Assert.Equal(truth[0].U, (double)start.Attribute("x")! + (double)start.Attribute("width")! / 2, 0.1);

        var greens = LinesOf(svg, "stroke-width:2.6").Select(line => Parse(StyleOf(line).Split(',')[1])).ToList();
        Assert.Equal(2, greens.Count);
        Assert.True(greens[0] < 30 && greens[1] > 200);
        Assert.Contains("translation error (mm)", svg.Value);
        Assert.Contains("after se3 alignment", svg.Value);
    }

    [Fact]
    public void A_thinned_path_keeps_its_ends_its_worst_pose_and_a_single_lost_frame()
    {
        const int Worst = 1234;
        const int Lost = 3456;
        var positions = Enumerable.Range(0, 5000).Select(index => index * Vector3d.UnitX).ToArray();
        double ErrorAt(int index) =>
            index switch
            {
                Worst => 9,
                Lost => double.NaN,
                _ => 1,
            };

        var path = PathPoint.ReadPath(WritePath(positions, Rotation.Identity, ErrorAt), maxBuckets: 50);

        Assert.InRange(path.Count, 50, 150);
        Assert.Equal([0, 4999], new[] { path[0].Truth.X, path[^1].Truth.X });
        Assert.Equal(Worst, path.MaxBy(point => point.Error)!.Truth.X);
        Assert.InRange(path.Single(point => point.BreaksEstimate).Truth.X, Lost, Lost + 100);
    }

    [Fact]
    public void A_box_spans_the_quartiles_and_a_group_without_values_says_so()
    {
        // numpy.quantile([1, 2, 4, 11], [0.25, 0.5, 0.75]) is 1.75, 3 and 5.75.
        BoxGroup[] groups = [new("seeds", [11, 1, double.NaN, 4, 2]), new("crashed", [])];

        var svg = XElement.Parse(BoxPlot.Of("ATE", "RMSE (mm)", groups).ToSvg());

        var dots = svg.Descendants().Select(dot => (double?)dot.Attribute("cx")).OfType<double>().ToList();
        double ValueAt(Pixel point) => 1 + 10 * (point.U - dots.Min()) / (dots.Max() - dots.Min());
        var box = PointsOf(svg.Descendants().First(shape => shape.Name.LocalName == "polygon"));
        Assert.Equal(4, dots.Count);
        Assert.Equal(1.75, box.Min(ValueAt), 0.02);
        Assert.Equal(5.75, box.Max(ValueAt), 0.02);
        Assert.Equal(3, ValueAt(PointsOf(LinesOf(svg, "stroke-width:2.5").Single())[0]), 0.02);
        Assert.Contains("crashed (no value)", svg.Value);
        Assert.False(BoxPlot.Of("ATE", "RMSE (mm)", [groups[1]]).HasData);
    }

    public void Dispose() => _box.Dispose();

    private static double Parse(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static string StyleOf(XElement shape) => (string?)shape.Attribute("style") ?? "";

    private static IEnumerable<XElement> LinesOf(XElement svg, string style) =>
        svg.Descendants().Where(shape => shape.Name.LocalName == "polyline" && StyleOf(shape).Contains(style));

    private static Pixel[] PointsOf(XElement shape)
    {
        var numbers = shape.Attribute("points")!.Value.Split(' ', ',').Select(Parse);
        return [.. numbers.Chunk(2).Select(pair => new Pixel(pair[0], pair[1]))];
    }

    /// <summary>
    /// Writes a table whose estimate lies on the truth, but claims the given errors. NaN is a lost frame.
    /// </summary>
    private ResultPaths WritePath(Vector3d[] positions, Rotation orientation, Func<int, double> errorAt)
    {
        using var data = new DataFile(_box["path.dat"], "", Columns.Split(' '));
        double[] quaternion = [orientation.W, orientation.X, orientation.Y, orientation.Z];
        foreach (var (index, position) in positions.Index())
        {
            var error = errorAt(index);
            var map = double.IsNaN(error) ? double.NaN : 0;
            double[] truth = [position.X, position.Y, position.Z];
            var estimate = truth.Select(coordinate => double.IsNaN(error) ? double.NaN : coordinate);
            data.Add([0.1 * index, map, error, .. truth, .. estimate, .. quaternion, .. quaternion]);
        }

        return _ => _box["path.dat"];
    }
}
