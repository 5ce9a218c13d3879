using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Tests.Core.PoseFiles;

public sealed class GeodeticTests : IDisposable
{
    private readonly Sandbox _box = new();

    /// <summary>The lengths of a degree are those that tables give for WGS 84.</summary>
    [Theory]
    [InlineData(0, 110_574, 111_320)]
    [InlineData(45, 111_132, 78_847)]
    [InlineData(-60, 111_412, 55_800)]
    public void A_degree_has_its_known_length(double latitude, double metresNorth, double metresEast)
    {
        var file = Load("time,longitude,latitude,altitude", 2, i =>
            $"{i},{-120 + 0.001 * i},{latitude + 0.001 * i},{7 * i}"
        );

        Near.Equal(new Vector3d(metresEast / 1000, metresNorth / 1000, 7), file.Rows[1].Pose!.Value.Translation, 0.005);
    }

    [Fact]
    public void Two_receivers_share_one_frame_and_a_missing_fix_is_lost()
    {
        var truth = Load("time lat lon alt", 5, i => $"{i} {48 + 1e-4 * i} 11 500");
        var estimate = Load("time lat lon alt", 5, i => i < 2 ? $"{i} 0 0 0" : $"{i} {48 + 1e-4 * i} 11 500");

        Geodetic.ShareFrame(truth, estimate);

        Assert.Null(estimate.Rows[1].Pose);
        Near.Equal(truth.Rows[4].Pose!.Value.Translation, estimate.Rows[4].Pose!.Value.Translation, 1e-6);
    }

    [Theory]
    [InlineData(48, 11, 1e-5, 0.02, true)]
    [InlineData(-33.9, 151.2, 1e-6, 0, true)]
    [InlineData(151.2, -33.9, 1e-5, 0.05, true)]
    [InlineData(37.4, -122.1, 3e-3, 1, true)]
    [InlineData(0.2, 0.1, 1e-5, 1e-5, false)]
    [InlineData(3, 2, 1e-5, 1e-5, false)]
    [InlineData(3, 2, 1e-3, 0, false)]
    [InlineData(5, 3, 4e-4, 0.02, false)]
    [InlineData(500_000, 5_300_000, 1e-3, 0.1, false)]
    public void Degrees_without_names_are_told_from_metres(
        double x,
        double y,
        double step,
        double climb,
        bool areDegrees
    )
    {
        var file = Load("", 100, i => $"{i} {x + step * i:F9} {y + step * Math.Sin(i / 9.0):F9} {10 + climb * i:F9}");

        Assert.Equal(areDegrees, file.Warnings.Exists(warning => warning.Code == "latitude-longitude"));
        Assert.Equal(areDegrees, file.Rows[0].Pose!.Value.Translation.Length < 1e-6);
    }

    [Fact]
    public void A_camera_that_jitters_on_a_lift_is_not_in_degrees()
    {
        var random = new Random(1);

        var file = Load("", 200, i =>
            $"{i} {30 + random.Gaussian(1e-4):F9} {20 + random.Gaussian(1e-4):F9} {0.01 * i}"
        );

        Assert.Null(file.EarthFromWorld);
    }

    public void Dispose() => _box.Dispose();

    private PoseFile Load(string header, int count, Func<int, string> rowAt)
    {
        var lines = Enumerable.Range(0, count).Select(rowAt).Prepend(header);
        return PoseFile.Load(_box.Write("poses.txt", string.Join('\n', lines) + "\n"));
    }
}
