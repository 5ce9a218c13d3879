using VslamEval.Cli.Commands;
using VslamEval.Datasets.Bundles;
using VslamEval.Numerics.Bundles;

namespace VslamEval.Tests.Datasets;

/// <summary>Bundle adjustment problems in other conventions than BAL's, and in Bundler's format.</summary>
public sealed class BalConventionTests : IDisposable
{
    /// <summary>The cost of <c>plain.txt</c> at its start, from numpy.</summary>
    private const double InitialCost = 290.79;

    private readonly Sandbox _box = new();

    public BalConventionTests() => _box.CopyFixture("cases/reports/bal-other-conventions");

    [Fact]
    public async Task Cameras_that_look_forward_are_named_and_the_advice_gives_the_plain_result()
    {
        var unadvised = await _box.JsonAsync("adjust", "z-forward.txt");
        var advised = await _box.JsonAsync("adjust", "z-forward.txt", "--z-forward", "--y-down");

        Assert.Equal(["other-convention", "behind-camera", "negative-focal-length"], unadvised.WarningCodes());
        Assert.Contains("With --z-forward --y-down, the", (string?)unadvised["warnings"]![0]!["message"]);
        Assert.Matches("All 56 .* looks down -z", (string?)unadvised["warnings"]![1]!["message"]);
        Assert.Equal(InitialCost, advised.Number("initialCost"), 0.01);
        Assert.Equal(1.55, advised.Number("finalCost"), 0.01);
        Assert.Empty(advised.WarningCodes());
    }

    [Fact]
    public void An_origin_in_the_corner_is_named_with_about_the_right_principal_point()
    {
        var file = BalFile.Load(_box["corner-origin.txt"]);
        var right = BalConvention.Standard with { YDown = true, PrincipalPoint = new Pixel(320, 240) };

        var warning = BalConventionCheck.Run(file, BalConvention.Standard)!;

        Assert.Equal("corner-origin", warning.Code);
        Assert.Matches(@"With --y-down --principal-point ""3(19|20)\S* 2(39|40)\S*""", warning.Message);
        Assert.Null(BalConventionCheck.Run(file, right));
        Assert.Equal(InitialCost, Solve(right.ToStandard(file)).InitialCost, 0.01);
    }

    [Fact]
    public void No_option_is_named_that_does_not_explain_the_error()
    {
        var corner = BalFile.Load(_box["corner-origin.txt"]);
        var plain = BalFile.Load(_box["plain.txt"]);
        Vector3d[] shuffled = [.. plain.Points.Reverse()];

        var warning = BalConventionCheck.Run(corner with { Points = shuffled }, BalConvention.Standard)!;

        Assert.DoesNotContain("--", warning.Message);
        Assert.Null(BalConventionCheck.Run(plain with { Points = shuffled }, BalConvention.Standard));
    }

    [Fact]
    public void Inverted_poses_and_a_wrong_option_are_found()
    {
        var plain = BalFile.Load(_box["plain.txt"]);
        var inverting = BalConvention.Standard with { Invert = true };

        Assert.Contains(
            "With --invert,",
            BalConventionCheck.Run(inverting.ToStandard(plain), BalConvention.Standard)!.Message
        );
        Assert.Contains("With no option,", BalConventionCheck.Run(plain, inverting)!.Message);
    }

    [DataTheory]
    [InlineData("dubrovnik-3-7-pre.txt")]
    [InlineData("problem-21-11315-pre.txt")]
    [InlineData("problem-49-7776-pre.txt")]
    public void Real_problems_get_no_advice(string name) =>
        Assert.Null(BalConventionCheck.Run(BalFile.Load(TestData.At($"bal/{name}")), BalConvention.Standard));

    [Theory]
    [InlineData("# Bundle file v0.3\n4 14\n", 0)]
    [InlineData("4 14\n", 0)]
    [InlineData("# Bundle file v0.3\n5 14\n", 1)]
    public void Bundlers_file_is_the_same_problem(string header, int unregistered)
    {
        const int LinesOfCameras = 4 * 5;
        var lines = File.ReadAllLines(_box["bundle.out"])[2..].ToList();
        lines.InsertRange(LinesOfCameras, Enumerable.Repeat("0 0 0", 5 * unregistered));

        var file = BalFile.Load(_box.Write("changed.out", header + string.Join('\n', lines)));
        var summary = Solve(file);

        // Its numbers have fewer digits than those of the BAL file.
        Assert.Equal(56, file.Observations.Length);
        Assert.Equal(InitialCost, summary.InitialCost, 0.1);
        Assert.Equal(1.55, summary.FinalCost, 0.01);
        Assert.Equal(unregistered, SolutionWarnings.Of(file, behindCamera: 0, seenOnce: 0).Count);
    }

    [Theory]
    [InlineData("v0.3", "v0.1", "", "only v0.3 is read")]
    [InlineData("0.988472", "0.5", ":6", "is no rotation")]
    [InlineData("4 0 13 ", "4 7 13 ", ":64", "the camera is 7")]
    [InlineData("4 14\n", "4 15\n", ":64", "the file ends here")]
    public void A_damaged_Bundler_file_is_refused(string intact, string damaged, string line, string cause)
    {
        var path = _box.Write("damaged.out", _box.Read("bundle.out").Replace(intact, damaged));

        Bulk.IsRefused(() => BalFile.Load(path), path + line, cause);
    }

    public void Dispose() => _box.Dispose();

    private static BundleSummary Solve(BalFile file) =>
        AdjustCommand.ToProblem(file).Solve(new BundleOptions { MaxIterations = 100 });
}
