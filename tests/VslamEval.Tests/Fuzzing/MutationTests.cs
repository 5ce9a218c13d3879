using System.Text;
using VslamEval.Files;

namespace VslamEval.Tests.Fuzzing;

/// <summary>A few seeded mutations for each parser. <c>scripts/bench fuzz</c> goes on from the same seeds.</summary>
public sealed class MutationTests(MutationTests.SharedWorkspace shared) : IClassFixture<MutationTests.SharedWorkspace>
{
    private const int Mutations = 20;

    public static TheoryData<string> TargetNames => [.. FuzzTargets.All.Select(target => target.Name)];

    [Theory]
    [MemberData(nameof(TargetNames))]
    public async Task A_mutated_file_ends_in_a_result_or_in_exit_code_2(string name)
    {
        var target = FuzzTargets.All.Single(target => target.Name == name);

        var report = await Fuzzer.RunAsync(shared.Workspace, target, Enumerable.Range(1, Mutations / target.Cost));

        var failures = report.Failures.Select(failure =>
            $"Seed {failure.Seed}: {failure.Error}\n{Excerpt.Of(Encoding.UTF8.GetString(failure.Input), 2000)}"
        );
        Assert.True(report.Failures.Count == 0, string.Join("\n\n", failures));
    }

    /// <summary>These are what long runs have found.</summary>
    [Theory]
    [InlineData("XML trajectory", "roll=\"5\"", "roll=\"1e308\"")]
    [InlineData("COLMAP images.txt", "30.640", "1e155")]
    [InlineData("times of poses", "1305031203.900000", "79228162514264337593543950335")]
    [InlineData("TUM images", "0.png", "\00.png")]
    public async Task What_once_crashed_is_refused(string name, string intact, string damaged)
    {
        var target = FuzzTargets.All.Single(target => target.Name == name);
        var workspace = shared.Workspace;
        var original = await File.ReadAllTextAsync(workspace[target.File]);

        workspace.Write(target.File, original.Replace(intact, damaged));
        var error = await Record.ExceptionAsync(() => target.Read(workspace));
        workspace.Write(target.File, original);

        Assert.IsType<InputException>(error);
    }

    [Fact]
    public async Task A_parser_that_crashes_is_found()
    {
        var careless = FuzzTarget.Reader("careless", "made/offset", path => _ = File.ReadAllBytes(path)[4]);

        var report = await Fuzzer.RunAsync(shared.Workspace, careless, Enumerable.Range(1, Mutations));

        Assert.NotEmpty(report.Failures);
        Assert.All(report.Failures, failure => Assert.InRange(failure.Input.Length, 0, 4));
    }

    /// <summary>One workspace serves all targets, since each puts its file back.</summary>
    public sealed class SharedWorkspace : IAsyncLifetime
    {
        internal FuzzWorkspace Workspace { get; private set; } = null!;

        public async Task InitializeAsync() => Workspace = await FuzzWorkspace.CreateAsync();

        public Task DisposeAsync()
        {
            Workspace.Dispose();
            return Task.CompletedTask;
        }
    }
}
