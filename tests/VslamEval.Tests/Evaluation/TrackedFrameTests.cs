using System.Text.RegularExpressions;
using VslamEval.Evaluation.Scoring;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Tests.Evaluation;

/// <summary>No rotation is scored that a file does not have, or that is another sensor's without a word.</summary>
public sealed class TrackedFrameTests : IDisposable
{
    private const string Marker = "vicon/mav0/vicon0/data.csv";

    private readonly ScoreAndImport _routes = new();

    private Sandbox Box => _routes.Box;

    [Fact]
    public async Task A_camera_s_calibration_moves_a_marker_s_poses_through_the_body()
    {
        Box.CopyFixture("cases/reports/euroc-marker-frame");

        var summary = await Box.JsonAsync(
            "score",
            Marker,
            "expected.txt",
            "--truth-extrinsic",
            "vicon/mav0/cam0/sensor.yaml",
            "--align",
            "none"
        );

        Assert.InRange(summary.Number("trajectory.ate.rmse"), 0, 1e-5);
        Assert.InRange(summary.Number("trajectory.rotation.rmse"), 0, 1e-3);
        Assert.Empty(summary.WarningCodes());
    }

    [Fact]
    public async Task A_marker_s_poses_get_a_warning_whose_option_gives_the_body_s()
    {
        // The marker is 0.1 m along the body's x, and turned by 90 degrees about z.
        var bodyFromMarker = new Pose(Rotation.Exp(Math.PI / 2 * Vector3d.UnitZ), new Vector3d(0.1, 0, 0));
        Box.Write(
            "vicon0/sensor.yaml",
            "T_BS:\n  cols: 4\n  rows: 4\n  data: [0,-1,0,0.1, 1,0,0,0, 0,0,1,0, 0,0,0,1]\n"
        );
        Box.Write("vicon0/data.csv", MadeTrajectory.TumText(frame => MadeTrajectory.Truth(frame) * bodyFromMarker, 0));

        var asGiven = await Box.JsonAsync("score", "vicon0/data.csv", "truth.txt");
        var warning = asGiven["warnings"]!.AsArray().Single(node => (string?)node!["code"] == "truth-frame");
        var extrinsic = Regex.Match((string)warning!["message"]!, "--truth-extrinsic[ =]\"([^\"]*)\"").Groups[1].Value;
        var advised = await Box.JsonAsync("score", "vicon0/data.csv", "truth.txt", $"--truth-extrinsic={extrinsic}");

        Assert.InRange(advised.Number("trajectory.ate.rmse"), 0, 1e-5);
        Assert.InRange(advised.Number("trajectory.rotation.rmse"), 0, 1e-3);
    }

    [Theory]
    [InlineData("", false)]
    [InlineData("", true)]
    [InlineData(" 1 0 0 0", false)]
    public async Task A_log_of_positions_has_no_rotation_error(string placeholder, bool hasExtrinsic)
    {
        var positions = Box.Read("truth.txt").Split('\n').Where(line => line.Length > 0 && line[0] != '#');
        var text = string.Concat(positions.Select(line => $"{string.Join(' ', line.Split(' ')[..4])}{placeholder}\n"));
        var turn = new Pose(Rotation.Exp(Vector3d.UnitX), default);
        var correction = new PoseCorrection { CameraFromBody = hasExtrinsic ? turn : null };

        _routes.Import(_routes.WriteEstimate(text) with { Correction = correction });
        var evaluated = await _routes.EvaluateAsync();
        var asTruth = FileScore.Of(new ScoreRequest(new PoseSource(Box["log"]), new PoseSource(Box["truth.txt"])));

        Assert.Null(evaluated["trajectory"]!["rotation"]);
        Assert.Null(asTruth.Summary.Trajectory.Rotation);
    }

    [Fact]
    public void An_import_believes_the_identities_of_a_camera_on_a_rail()
    {
        static Pose OnRail(int frame) => new(Rotation.Identity, MadeTrajectory.Truth(frame).Translation);
        _routes.SetTruth(OnRail);

        var imported = _routes.Import(_routes.RequestFor(_routes.WriteEstimate(MadeTrajectory.TumText(OnRail, 0))));

        Assert.Empty(imported.Warnings);
    }

    public void Dispose() => _routes.Dispose();
}
