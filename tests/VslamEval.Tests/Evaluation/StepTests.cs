using VslamEval.Evaluation;
using VslamEval.Files;
using VslamEval.Processes;

namespace VslamEval.Tests.Evaluation;

/// <summary>The graph of steps: their order, when they run again, and which files they may touch.</summary>
public sealed class StepTests : IDisposable
{
    private readonly Sandbox _box = new();

    public StepTests()
    {
        MadeSequence.Still(_box["s"], frames: 3);
        _box.Write("log/log.xml", "<slamLog writer=\"0.1.0\" sequence=\"../s\"><frame index=\"0\"/></slamLog>");
    }

    [Fact]
    public async Task Steps_run_in_the_order_of_their_needs_and_again_only_when_something_changed()
    {
        // The chain log, a, b, c is listed backwards, beside a step that nobody asks for.
        static FakeStep[] Chain(string settingsOfB) =>
            [
                new FakeStep("c", Needs: ["b.txt"], Output: "c.txt"),
                new FakeStep("b", Needs: ["a.txt"], Output: "b.txt") { Settings = settingsOfB },
                new FakeStep("a", Needs: ["log"], Output: "a.txt"),
                new FakeStep("other", Needs: [], Output: "other.txt"),
            ];

        Assert.Equal("a b c", await StepsThatRunAsync(Chain(settingsOfB: "1"), only: "c"));
        Assert.Equal("", await StepsThatRunAsync(Chain(settingsOfB: "1"), only: "c"));
        Assert.Equal("b c", await StepsThatRunAsync(Chain(settingsOfB: "2"), only: "c"));

        // The step a makes the same file of another log, so the change stops there.
        File.AppendAllText(_box["log/log.xml"], "\n");
        Assert.Equal("a", await StepsThatRunAsync(Chain(settingsOfB: "2"), only: "c"));

        // A result that the user has edited is made again, and the edited one is kept beside it.
        _box.Write("log/evaluation/b.txt", "spoilt");
        Assert.Equal("b", await StepsThatRunAsync(Chain(settingsOfB: "2"), only: "c"));
        Assert.Equal("spoilt", _box.Read("log/evaluation/b.edited.txt"));

        // What was made from an older b.txt is deleted, even though its step is not asked for.
        Assert.Equal("b", await StepsThatRunAsync(Chain(settingsOfB: "3"), only: "b"));
        Assert.False(File.Exists(_box["log/evaluation/c.txt"]));
    }

    [Fact]
    public async Task Independent_steps_run_at_the_same_time()
    {
        // Each step waits for the other to start, so they would time out if they ran one after the other.
        static Task MeetAsync(TaskCompletionSource ownStart, TaskCompletionSource otherStart)
        {
            ownStart.SetResult();
            return otherStart.Task.WaitAsync(TimeSpan.FromMinutes(1));
        }

        var firstStart = new TaskCompletionSource();
        var secondStart = new TaskCompletionSource();
        var first = new FakeStep("s0", Needs: [], Output: "0.txt") { Work = _ => MeetAsync(firstStart, secondStart) };
        var second = new FakeStep("s1", Needs: [], Output: "1.txt") { Work = _ => MeetAsync(secondStart, firstStart) };

        var ran = await StepsThatRunAsync([first, second], only: ["s0", "s1"]);

        Assert.Equal("s0 s1", ran);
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
    public async Task A_graph_that_cannot_run_is_named(string needs, string produces, string expected)
    {
        var faulty = new FakeStep("a", Needs: [needs], Output: produces);
        var follower = new FakeStep("b", Needs: [produces], Output: "b.txt");

        var error = await Assert.ThrowsAsync<InputException>(() => StepsThatRunAsync([faulty, follower]));

        Assert.Contains(expected, error.Message);
    }

    [Fact]
    public async Task A_step_gets_no_file_that_it_has_not_declared()
    {
        var step = new FakeStep("a", Needs: [], Output: "a.txt")
        {
            Work = context => Task.FromResult(context.Input("log")),
        };

        var error = await Assert.ThrowsAsync<InputException>(() => StepsThatRunAsync([step], only: "a"));

        Assert.Contains("uses \"log\" without declaring it", error.Message);
    }

    [Fact]
    public async Task A_file_that_no_step_wrote_is_never_replaced()
    {
        _box.Write("log/evaluation/a.txt", "mine");
        var step = new FakeStep("a", Needs: [], Output: "a.txt");

        await Assert.ThrowsAsync<InputException>(() => StepsThatRunAsync([step], only: "a"));

        Assert.Equal("mine", _box.Read("log/evaluation/a.txt"));
    }

    [Fact]
    public async Task A_new_log_takes_the_old_ones_results_with_it()
    {
        await EvaluateAsync(new EvaluationOptions());
        _box.Write("log/evaluation/mine.txt", "mine");
        using var reader = SequenceReader.Open(_box["s"]);

        LogWriter.Create(_box["log"], "new", reader).Dispose();

        Assert.Equal(["evaluation/mine.txt", "log.xml"], Paths.FilesBelow(_box["log"]));
    }

    [Fact]
    public async Task A_script_gets_its_arguments_as_text_runs_again_when_edited_and_fails_with_its_own_words()
    {
        const string WritesArgumentAndFrameCount =
            "printf '%s ' \"$1\" > out.txt; grep -c frame \"$VSLAMEVAL_LOG/log.xml\" >> out.txt";
        const string FailsHalfway = "echo half > out.txt; echo no luck >&2; exit 3";
        var folder = WriteScriptStep("steps", WritesArgumentAndFrameCount);
        var options = new EvaluationOptions { StepFolders = [folder], Only = ["mine"] };

        await EvaluateAsync(options);

        Assert.Equal("$(exit 1); 'x' 1\n", _box.Read("log/evaluation/out.txt"));

        WriteScriptStep("steps", FailsHalfway);
        var error = await Assert.ThrowsAsync<ToolException>(() => EvaluateAsync(options));

        Assert.EndsWith("\"mine\" failed: sh ended with exit code 3.\n  no luck", error.Message);
        Assert.False(File.Exists(_box["log/evaluation/out.txt"]));
    }

    [Theory]
    [InlineData("log/steps")]
    [InlineData("s")]
    public async Task Steps_are_never_loaded_from_a_log_or_a_sequence(string folder)
    {
        var stepFolder = WriteScriptStep(folder, "echo ran > out.txt");
        Directory.CreateSymbolicLink(_box["link"], stepFolder);
        var throughLink = new EvaluationOptions { StepFolders = [_box["link"]] };

        // The step is neither found by itself, nor accepted through a link from outside.
        await EvaluateAsync(new EvaluationOptions());
        var error = await Assert.ThrowsAsync<InputException>(() => EvaluateAsync(throughLink));

        Assert.Contains("steps are never loaded from a log or a sequence", error.Message);
        Assert.False(File.Exists(_box["log/evaluation/out.txt"]));
    }

    public void Dispose() => _box.Dispose();

    /// <summary>Writes the step "mine", with an argument that a shell would expand, and returns its folder.</summary>
    private string WriteScriptStep(string folder, string script)
    {
        const string Manifest = """
            <step name="mine"><needs file="log"/><produces file="out.txt"/>
            <command program="sh"><argument file="mine.sh"/><argument value="$(exit 1); 'x'"/></command></step>
            """;
        _box.Write($"{folder}/mine.sh", script);
        _box.Write($"{folder}/mine.step.xml", Manifest);
        return _box[folder];
    }

    private Task<EvaluationResult> EvaluateAsync(EvaluationOptions options) =>
        Evaluator.EvaluateAsync(_box["log"], options, CancellationToken.None);

    /// <summary>Evaluates with these further steps, and returns the names of those that were not skipped.</summary>
    private async Task<string> StepsThatRunAsync(FakeStep[] steps, params string[] only)
    {
        var result = await EvaluateAsync(new EvaluationOptions { MoreSteps = steps, Only = only });
        var ran = result.Steps.Where(step => !step.Skipped);
        return string.Join(' ', ran.Select(step => step.Name));
    }

    /// <summary>Writes its settings and the content of its input files, but for the log, into its one output.</summary>
    private sealed record FakeStep(string Name, IReadOnlyList<string> Needs, string Output) : IEvaluationStep
    {
        public IReadOnlyList<string> Produces => [Output];

        public string Settings { get; init; } = "";

        /// <summary>What the step does before that.</summary>
        public Func<StepContext, Task> Work { get; init; } = _ => Task.CompletedTask;

        public async Task RunAsync(StepContext context, CancellationToken cancellationToken)
        {
            await Work(context);
            var inputFiles = context.Inputs.Where(name => name != "log").Select(context.Input);
            var content = Settings + string.Concat(inputFiles.Select(File.ReadAllText));
            await File.WriteAllTextAsync(context.Output(Output), content, cancellationToken);
        }
    }
}
