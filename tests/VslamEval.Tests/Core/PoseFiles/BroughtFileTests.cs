using System.Text.Json.Nodes;
using VslamEval.Evaluation.Scoring;
using VslamEval.Files;
using VslamEval.Results;
using VslamEval.Trajectories.PoseFiles;
using VslamEval.Trajectories.PoseFiles.Columns;

namespace VslamEval.Tests.Core.PoseFiles;

/// <summary>Made-up trajectories in the forms that users bring. The expected figures come from numpy.</summary>
public sealed class BroughtFileTests
{
    private const double CleanAte = 0.012158;
    private const double CleanRotation = 1.4957;

    [Theory]
    [InlineData("ros-tf-receive-time/tf.csv", "time-unit")]
    [InlineData("first-row-dropped/comma.txt", "")]
    [InlineData("vins-w-first/vins_result_loop.csv", "")]
    [InlineData("named-columns-unknown/pos-quat.csv", "")]
    [InlineData("named-columns-unknown/pos-ori.csv", "")]
    [InlineData("named-columns-unknown/units.csv", "")]
    [InlineData("other-column-layouts/roll-pitch-yaw.txt", "assumed-columns")]
    [InlineData("other-column-layouts/index-first.txt", "")]
    [InlineData("split-stamps/ros2.csv", "")]
    [InlineData("matrix-blocks/plain.txt", "")]
    [InlineData("matrix-blocks/trajectory.log", "")]
    public void Another_layout_of_the_clean_file_gives_its_figures(string estimate, string warnings)
    {
        var summary = Score(Case("files/truth.txt"), Case($"files/{estimate}"));

        AssertClean(summary);
        Assert.Equal(warnings, string.Join(' ', summary.WarningCodes()));
    }

    [Theory]
    [InlineData("rotation-vector-first/estimate.traj", "time rx ry rz x y z", "three numbers for the rotation")]
    [InlineData("one-stamp-for-all/estimate.txt", "_ x y z qx qy qz qw", "all 40 rows have one stamp, 1.30503e+09")]
    [InlineData("one-stamp-for-all/zeros.txt", "_ x y z qx qy qz qw", "the file has no times")]
    public void The_columns_that_a_refusal_offers_give_the_clean_figures(string file, string columns, string cause)
    {
        var truth = Case("files/truth.txt");
        var estimate = Case($"files/{file}");

        var error = Assert.Throws<InputException>(() => Score(truth, estimate));

        Assert.Contains(cause, error.Message);
        Assert.Contains($"--columns \"{columns}\"", error.Message);
        Assert.DoesNotContain("tartanair", error.Message);
        AssertClean(Score(truth, estimate with { Columns = ColumnList.Parse(columns, new Place("--columns")) }));
    }

    [Theory]
    [InlineData("files/first-row-dropped/div0.csv", "div0.csv:21: column 1 is \"#DIV/0!\"")]
    [InlineData("reports/result-files/similarity.txt", "the matrix holds no rotation: it is scaled by 1.3,")]
    public void A_damaged_file_is_refused_with_its_cause(string file, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Case(file).Load()).Message);

    [Theory]
    [InlineData("xyz.txt")]
    [InlineData("identity.txt")]
    [InlineData("zero.txt")]
    public void A_truth_without_orientations_is_scored_on_positions(string truth)
    {
        var summary = Score(Case($"files/position-only-truth/{truth}"), Case("files/clean.txt"));

        Assert.Equal(CleanAte, summary.Number("trajectory.ate.rmse"), 1e-6);
        Assert.Null(summary["trajectory"]!["rotation"]);
        Assert.Equal(["positions-only"], summary.WarningCodes());
    }

    [Fact]
    public void Identities_are_real_where_the_other_file_does_not_turn_either()
    {
        var truth = Case("files/position-only-truth/identity.txt");

        var summary = Score(truth, truth);

        Assert.Equal(0, summary.Number("trajectory.rotation.rmse"), 1e-6);
        Assert.Empty(summary.WarningCodes());
    }

    [Fact]
    public void Planar_poses_are_read_with_a_warning()
    {
        var file = Case("files/other-column-layouts/planar.txt").Load();

        var expected = new Pose(Rotation.Exp(1.006918 * Vector3d.UnitZ), new Vector3d(0.293328, -0.061599, 0));
        Near.Equal(expected, file.Rows[0].Pose!.Value, 1e-12);
        Assert.Contains(file.Warnings, warning => warning.Code == "planar-poses");
    }

    [Fact]
    public void The_axes_of_TartanAir_become_ours()
    {
        var source = Case("files/tartanair-import-axes/pose_left.txt") with { Format = TrajectoryFormat.TartanAir };

        var turned = source.Load().Rows;

        var expected = Case("files/truth.txt").Load().Rows;
        Assert.All(expected.Index(), row => Near.Equal(row.Item.Pose!.Value, turned[row.Index].Pose!.Value, 1e-5));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_axes_of_TartanAir_stay_only_if_the_other_file_has_them_too(bool hasThemToo)
    {
        var file = Case("files/tartanair-import-axes/pose_left.txt");
        var asItStands = file with { Columns = ColumnList.Parse("x y z qx qy qz qw", new Place("--columns")) };
        var request = new ScoreRequest(
            file with
            {
                Format = TrajectoryFormat.TartanAir,
            },
            hasThemToo ? asItStands : Case("files/truth.txt")
        );

        var summary = ResultJson.ToTree(FileScore.Of(TartanAirTrial.Settle(request)).Summary);

        Assert.Equal(0, summary.Number("trajectory.rotation.rmse"), 1e-3);
        Assert.Equal(hasThemToo ? ["tartanair-axes"] : [], summary.WarningCodes());
    }

    [Theory]
    [InlineData("graph.g2o")]
    [InlineData("transforms.json")]
    [InlineData("images.txt")]
    public void A_graph_or_a_reconstruction_is_a_trajectory(string estimate)
    {
        var summary = Score(Case("reports/result-files/truth.txt"), Case($"reports/result-files/{estimate}"));

        Assert.Equal(12, summary.Number("trajectory.pairs"));
        Assert.Equal(0.009095, summary.Number("trajectory.ate.rmse"), 1e-6);
        Assert.Equal(1.2686, summary.Number("trajectory.rotation.rmse"), 2e-4);
    }

    [Theory]
    [InlineData("commas.csv")]
    [InlineData("commas.txt")]
    [InlineData("spaces.txt")]
    [InlineData("points.txt")]
    public void Stamps_may_have_their_thousands_grouped(string estimate)
    {
        var summary = Score(Case("reports/grouped-stamps/truth.txt"), Case($"reports/grouped-stamps/{estimate}"));

        Assert.Equal(20, summary.Number("trajectory.pairs"));
        Assert.Equal(0.00989, summary.Number("trajectory.ate.rmse"), 5e-6);
        Assert.Empty(summary.WarningCodes());
    }

    [Fact]
    public void Latitude_and_longitude_become_metres()
    {
        var summary = Score(
            Case("reports/latitude-longitude/truth.txt"),
            Case("reports/latitude-longitude/estimate.txt")
        );

        // This is with WGS 84's 111,190.3 m and 74,625.4 m a degree at 48°. On a sphere of 6371 km it is 0.5096 m.
        Assert.Equal(0.51844, summary.Number("trajectory.ate.rmse"), 2e-5);
        Assert.Equal(["latitude-longitude"], summary.WarningCodes());
    }

    private static PoseSource Case(string name) => new(Path.Combine(Sandbox.Checkout, "tests/fixtures/cases", name));

    private static JsonNode Score(PoseSource truth, PoseSource estimate) =>
        ResultJson.ToTree(FileScore.Of(new ScoreRequest(truth, estimate)).Summary);

    private static void AssertClean(JsonNode summary)
    {
        Assert.Equal(40, summary.Number("trajectory.pairs"));
        Assert.Equal(CleanAte, summary.Number("trajectory.ate.rmse"), 1e-6);
        Assert.Equal(CleanRotation, summary.Number("trajectory.rotation.rmse"), 1e-4);
    }
}
