using VslamEval.Evaluation;
using VslamEval.Processes;
using VslamEval.Rendering;

namespace VslamEval.Tests.Evaluation;

public sealed class StepTests : IDisposable
{
    private readonly Sandbox _box = new();

    public StepTests()
    {
        MadeSequence.Still(_box["s"], 3);
        _box.Write("log/log.xml", "<slamLog writer=\"0.1.0\" sequence=\"../s\"><frame index=\"0\"/></slamLog>");
    }

    [Fact]
    public async Task Steps_run_in_the_order_of_their_needs_and_again_only_when_something_changed()
    {
        Step[] Steps(string settings) =>
            [
                new("c", ["b.txt"], "c.txt"),
                new("b", ["a.txt"], "b.txt") { Settings = settings },
                new("a", ["log"], "a.txt"),
                new("other", [], "other.txt"),
            ];
        Assert.Equal("a b c", await RanAsync(Steps("1"), "c"));
        Assert.Equal("", await RanAsync(Steps("1"), "c"));
        Assert.Equal("b c", await RanAsync(Steps("2"), "c"));

        // The step a makes the same file of another log, so the change stops there.
        File.AppendAllText(_box["log/log.xml"], "\n");
        Assert.Equal("a", await RanAsync(Steps("2"), "c"));
        _box.Write("log/evaluation/b.txt", "spoilt");
        Assert.Equal("b", await RanAsync(Steps("2"), "c"));
        Assert.Equal("spoilt", _box.Read("log/evaluation/b.edited.txt"));
        Assert.Equal("b", await RanAsync(Steps("3"), "b"));
        Assert.False(File.Exists(_box["log/evaluation/c.txt"]));
    }

    [Fact]
    public async Task Independent_steps_run_at_the_same_time()
    {
        TaskCompletionSource[] started = [new(), new()];
        Step Meeting(int i) =>
            new($"s{i}", [], $"{i}.txt")
            {
                Work = _ =>
                {
                    started[i].SetResult();
                    return started[1 - i].Task.WaitAsync(TimeSpan.FromMinutes(1));
                },
            };
        Assert.Equal("s0 s1", await RanAsync([Meeting(0), Meeting(1)], "s0", "s1"));
    }

    [Theory]
    [InlineData("b.txt", "a.txt", "is in a cycle, each step needing a file of the next: a -> b -> a")]
    [InlineData(
        "data/trajectroy.dat",
        "a.txt",
        "\"a\" needs \"data/trajectroy.dat\", which no step produces. Did you mean \"data/trajectory.dat\"?"
    )]
    [InlineData("log", "summary.json", "\"a\" produces \"summary.json\", and so does \"summary\"")]
    [InlineData("log", "../log.xml", "\"a\" cannot produce \"../log.xml\"")]
    public async Task A_graph_that_cannot_run_is_named(string needs, string produces, string expected) =>
        Assert.Contains(
            expected,
            (
                await Assert.ThrowsAsync<InputException>(() =>
                    RanAsync([new("a", [needs], produces), new("b", [produces], "b.txt")])
                )
            ).Message
        );

    [Fact]
    public async Task A_step_gets_no_file_that_it_has_not_declared() =>
        Assert.Contains(
            "uses \"log\" without declaring it",
            (
                await Assert.ThrowsAsync<InputException>(() =>
                    RanAsync([new("a", [], "a.txt") { Work = context => Task.FromResult(context.Input("log")) }], "a")
                )
            ).Message
        );

    [Fact]
    public async Task A_file_that_no_step_wrote_is_never_replaced()
    {
        _box.Write("log/evaluation/a.txt", "mine");
        await Assert.ThrowsAsync<InputException>(() => RanAsync([new("a", [], "a.txt")], "a"));
        Assert.Equal("mine", _box.Read("log/evaluation/a.txt"));
    }

    [Fact]
    public async Task A_new_log_takes_the_old_ones_results_with_it()
    {
        await RanAsync([]);
        _box.Write("log/evaluation/mine.txt", "mine");
        using var reader = SequenceReader.Open(_box["s"]);
        LogWriter.Create(_box["log"], "new", reader).Dispose();
        Assert.Equal(["evaluation/mine.txt", "log.xml"], Paths.FilesBelow(_box["log"]));
    }

    [Fact]
    public async Task A_script_gets_its_arguments_as_text_runs_again_when_edited_and_fails_with_its_own_words()
    {
        var options = new EvaluationOptions
        {
            StepFolders =
            [
                WriteScript(
                    "steps",
                    "printf '%s ' \"$1\" > out.txt; grep -c frame \"$VSLAMEVAL_LOG/log.xml\" >> out.txt"
                ),
            ],
            Only = ["mine"],
        };
        await Evaluator.EvaluateAsync(_box["log"], options, default);
        Assert.Equal("$(exit 1); 'x' 1\n", _box.Read("log/evaluation/out.txt"));
        WriteScript("steps", "echo half > out.txt; echo no luck >&2; exit 3");
        Assert.EndsWith(
            "\"mine\" failed: sh ended with exit code 3.\n  no luck",
            (
                await Assert.ThrowsAsync<ToolException>(() => Evaluator.EvaluateAsync(_box["log"], options, default))
            ).Message
        );
        Assert.False(File.Exists(_box["log/evaluation/out.txt"]));
    }

    [Theory]
    [InlineData("log/steps")]
    [InlineData("s")]
    public async Task Steps_are_never_loaded_from_a_log_or_a_sequence(string folder)
    {
        Directory.CreateSymbolicLink(_box["link"], WriteScript(folder, "echo ran > out.txt"));
        await Evaluator.EvaluateAsync(_box["log"], new(), default);
        var error = await Assert.ThrowsAsync<InputException>(() =>
            Evaluator.EvaluateAsync(_box["log"], new() { StepFolders = [_box["link"]] }, default)
        );
        Assert.Contains("steps are never loaded from a log or a sequence", error.Message);
        Assert.False(File.Exists(_box["log/evaluation/out.txt"]));
    }

    public void Dispose() => _box.Dispose();

    private string WriteScript(string folder, string script)
    {
        _box.Write($"{folder}/mine.sh", script);
        _box.Write(
            $"{folder}/mine.step.xml",
            """
            <step name="mine"><needs file="log"/><produces file="out.txt"/>
            <command program="sh"><argument file="mine.sh"/><argument value="$(exit 1); 'x'"/></command></step>
            """
        );
        return _box[folder];
    }

    private async Task<string> RanAsync(Step[] steps, params string[] only) =>
        string.Join(
            ' ',
            (await Evaluator.EvaluateAsync(_box["log"], new() { MoreSteps = steps, Only = only }, default))
                .Steps.Where(step => !step.Skipped)
                .Select(step => step.Name)
        );

    /// <summary>Writes its settings and its input files into its one output.</summary>
    private sealed record Step(string Name, IReadOnlyList<string> Needs, string File) : IEvaluationStep
    {
        public IReadOnlyList<string> Produces => [File];

        public string Settings { get; init; } = "";

        public Func<StepContext, Task> Work { get; init; } = _ => Task.CompletedTask;

        public async Task RunAsync(StepContext context, CancellationToken cancellationToken)
        {
            await Work(context);
            var inputs = context
                .Inputs.Where(name => name != "log")
                .Select(name => System.IO.File.ReadAllText(context.Input(name)));
            await System.IO.File.WriteAllTextAsync(
                context.Output(File),
                Settings + string.Concat(inputs),
                cancellationToken
            );
        }
    }
}
