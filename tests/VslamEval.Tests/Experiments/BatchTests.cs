using System.Text.Json.Nodes;
using VslamEval.Sequences;

namespace VslamEval.Tests.Experiments;

/// <summary>Runs batches through the real tool, with shell scripts in place of SLAM systems.</summary>
public sealed class BatchTests : IDisposable
{
    /// <summary>
    /// Two systems on three baselines, of which the first two are one value in two spellings. The tests of error
    /// messages rely on its line numbers.
    /// </summary>
    private const string SweepFile = """
        <batch name="sweep" timeout="8">
          <setup name="tiny"><scene source="scene.pov"/>
            <camera source="bumblebee" width="16" height="12" frameRate="1"/><trajectory source="sideways-pass"/>
          </setup>
          <vary name="camera.baseline" values="0.1 0.10 0.2"/>
          <system label="works"><command program="sh"><argument file="works.sh"/></command></system>
          <system label="crashes"><command program="false"/></system>
        </batch>
        """;

    /// <summary>
    /// A system that logs three poses. It adds a line to runs.txt each time that it starts, so the tests can count the
    /// runs without asking the tool.
    /// </summary>
    private const string WorkingSystem = """
        echo run >> runs.txt
        printf '<slamLog system="works" sequence="%s">' "$VSLAMEVAL_SEQUENCE" > "$2/log.xml"
        for i in 0 1 2; do
          printf '<frame index="%s"><pose x="%s" y="0" z="0" qw="1" qx="0" qy="0" qz="0"/></frame>' $i $i
        done >> "$2/log.xml"
        echo '</slamLog>' >> "$2/log.xml"
        """;

    private readonly Sandbox _box = new();

    public BatchTests()
    {
        _box.Write("scene.pov", "sphere { 0, 5 }");
        _box.Write("works.sh", WorkingSystem);
    }

    [Fact]
    public async Task A_sweep_renders_each_sequence_once_records_crashes_and_resumes_with_only_what_changed()
    {
        _box.Write("batch.xml", SweepFile);

        // A dry run counts the work, and writes nothing.
        var plan = await _box.JsonAsync("batch", "batch.xml", "--dry-run");
        Assert.Equal(2, plan["sequences"]!.AsArray().Count);
        Assert.Equal(6, plan["runs"]!.AsArray().Count);
        Assert.False(Directory.Exists(_box["batches"]));

        // The first batch makes every run, on two sequences.
        var groups = await RunBatchAsync();
        Assert.Equal(["ok", "crashed", "ok", "crashed", "ok", "crashed"], groups.Select(FirstRunStatus));
        Assert.Equal([0.1, 0.2], RenderedBaselines());
        Assert.Equal(3, CountStartsOfWorkingSystem());

        // Without its mark, a run looks as if the batch had been stopped during it. Only that one is made again.
        var firstLog = (string)groups[0]!["runs"]![0]!["log"]!;
        File.Delete(Path.Combine(firstLog, "batch-run.xml"));
        var resumedPlan = await _box.JsonAsync("batch", "batch.xml", "--dry-run");
        Assert.Single(resumedPlan["runs"]!.AsArray(), run => !(bool)run!["done"]!);
        await RunBatchAsync();
        Assert.Equal(4, CountStartsOfWorkingSystem());

        // After a change to the system's script, all three of its runs are made again.
        await File.AppendAllTextAsync(_box["works.sh"], "\n# edited");
        await RunBatchAsync();
        Assert.Equal(7, CountStartsOfWorkingSystem());
    }

    [Fact]
    public async Task Runs_of_two_batches_are_not_taken_for_seeds_of_one_experiment()
    {
        MadeRun.Sequence(_box["s"], frames: 3);
        int[] noiseLevels = [1, 2];
        foreach (var noise in noiseLevels)
        {
            var batch = $"""
                <batch noise="{noise}" seed="{noise}">
                  <sequence source="s"/>
                  <system label="works"><command program="sh"><argument file="works.sh"/></command></system>
                </batch>
                """;
            var batchFile = _box.Write($"b{noise}.xml", batch);
            await _box.JsonAsync("batch", batchFile);
        }

        string[] logs = ["batches/b1/runs/made_works", "batches/b2/runs/made_works"];
        var comparison = await _box.JsonAsync(["compare", .. logs, "--out", "out"]);

        // Each noise level is a task of its own, so each row is the first of its ranking.
        var groups = comparison["groups"]!.AsArray();
        Assert.Equal(["noise=1, works", "noise=2, works"], groups.Select(group => (string)group!["label"]!));
        Assert.Equal([1, 1], groups.Select(group => (int)group!["rank"]!));
    }

    [Fact]
    public async Task A_time_out_a_malformed_log_and_a_replay_of_a_crash_are_results_too()
    {
        MadeRun.Sequence(_box["s"], frames: 3);
        var batch = """
            <batch timeout="2">
              <sequence source="s"/>
              <system label="slow">
                <command program="sh"><argument value="-c"/><argument value="sleep 600"/></command>
              </system>
              <system label="garbled">
                <command program="sh"><argument value="-c"/><argument value="echo junk > '{log}/log.xml'"/></command>
              </system>
              <system label="follower" name="stereo-ekf" features="slow"/>
            </batch>
            """;
        _box.Write("batch.xml", batch);

        var groups = await RunBatchAsync();

        var outcomes = groups.Select(group => $"{group!["label"]} {FirstRunStatus(group)}");
        Assert.Equal(["follower crashed", "garbled invalid-log", "slow timed-out"], outcomes.Order());
    }

    [Theory]
    [InlineData(
        "camera.baseline",
        "camera.baselin",
        "5: <camera> has no attribute \"baselin\". Did you mean \"baseline\"?"
    )]
    [InlineData("0.10 ", "wide ", "5: baseline=\"wide\" is not a finite number")]
    [InlineData("0.1 0.10 0.2", "1,5", "5: \"1,5\" could be one value or several")]
    [InlineData("camera.baseline", "sead", "5: \"sead\" cannot be varied here. Did you mean \"seed\"?")]
    [InlineData("<command program=\"false\"/>", "<vary name=\"x\" values=\"1\"/>", "7: <system> has no name")]
    [InlineData(
        "label=\"crashes\"><command program=\"false\"/>",
        "name=\"stereo-ekf\"><vary name=\"features\" values=\"50 5\"/>",
        "7: features=\"5\" is out of range"
    )]
    [InlineData(
        "label=\"crashes\"",
        "label=\"crashes\" features=\"wroks\"",
        "7: features=\"wroks\" is neither the label of a system above nor a log. Did you mean \"works\"?"
    )]
    public async Task A_mistake_is_found_before_anything_is_rendered(string right, string wrong, string expected)
    {
        _box.Write("batch.xml", SweepFile.Replace(right, wrong));

        var result = await _box.Tool("batch", "batch.xml").EndsWithAsync(exitCode: 2);

        Assert.Contains($"batch.xml:{expected}", result.StandardError);
        Assert.False(Directory.Exists(_box["batches"]));
    }

    public void Dispose() => _box.Dispose();

    private static string FirstRunStatus(JsonNode? group) => (string)group!["runs"]![0]!["status"]!;

    /// <summary>Runs batch.xml, and returns the rows of its comparison.</summary>
    private async Task<JsonArray> RunBatchAsync()
    {
        var comparison = await _box.JsonAsync("batch", "batch.xml");
        return comparison["groups"]!.AsArray();
    }

    private IEnumerable<double> RenderedBaselines()
    {
        var sequences = Directory.GetDirectories(_box["batches/sweep/sequences"]);
        return sequences.Select(folder => Sequence.Load(folder).Camera.Baseline).Order();
    }

    private int CountStartsOfWorkingSystem() => File.ReadLines(_box["runs.txt"]).Count();
}
