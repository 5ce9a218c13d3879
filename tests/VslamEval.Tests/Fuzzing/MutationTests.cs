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
