using System.Text.Json.Nodes;
using System.Xml.Linq;

namespace VslamEval.Tests.Cli;

public sealed class BatchTests : IDisposable
{
    private const string Sweep = """
        <batch name="sweep" timeout="8">
          <setup name="tiny">
            <scene source="scene.pov"/><camera source="bumblebee" width="16" height="12" frameRate="1"/><trajectory source="sideways-pass"/>
          </setup>
          <vary name="camera.baseline" values="0.1 0.10 0.2"/>
          <system label="works"><command program="sh"><argument file="works.sh"/></command></system>
          <system label="crashes"><command program="false"/></system>
        </batch>
        """;

    private readonly Sandbox _box = new();

    public BatchTests()
    {
        _box.Write("scene.pov", "sphere { 0, 5 }");
        _box.Write(
            "works.sh",
            """
            echo run >> runs.txt
            printf '<slamLog system="works" sequence="%s">' "$VSLAMEVAL_SEQUENCE" > "$2/log.xml"
            for i in 0 1 2; do printf '<frame index="%s"><pose x="%s" y="0" z="0" qw="1" qx="0" qy="0" qz="0"/></frame>' $i $i; done >> "$2/log.xml"
            echo '</slamLog>' >> "$2/log.xml"
            """
        );
    }

    [Fact]
    public async Task A_sweep_renders_each_sequence_once_records_crashes_and_resumes_with_only_what_changed()
    {
        _box.Write("batch.xml", Sweep);
        var plan = await _box.JsonAsync("batch", "batch.xml", "--dry-run");
        Assert.Equal((2, 6), (plan["sequences"]!.AsArray().Count, plan["runs"]!.AsArray().Count));
        Assert.False(Directory.Exists(_box["batches"]));

        var groups = (await _box.JsonAsync("batch", "batch.xml"))["groups"]!.AsArray();
        Assert.Equal(
            string.Join(' ', Enumerable.Repeat("ok crashed", 3)),
            string.Join(' ', groups.Select(group => group!["runs"]![0]!["status"]))
        );
        Assert.Equal(
            [0.1, 0.2],
            Directory
                .GetDirectories(_box["batches/sweep/sequences"])
                .Select(folder => Sequence.Load(folder).Camera.Baseline)
                .Order()
        );
        int Runs() => File.ReadLines(_box["runs.txt"]).Count();
        Assert.Equal(3, Runs());

        // As if it had been stopped during that run.
        File.Delete(Path.Combine((string)groups[0]!["runs"]![0]!["log"]!, "batch-run.xml"));
        Assert.Single((await _box.JsonAsync("batch", "batch.xml", "--dry-run"))["runs"]!.AsArray(), run =>
            !(bool)run!["done"]!
        );
        await _box.JsonAsync("batch", "batch.xml");
        Assert.Equal(4, Runs());
        await File.AppendAllTextAsync(_box["works.sh"], "\n# edited");
        await _box.JsonAsync("batch", "batch.xml");
        Assert.Equal(7, Runs());
    }

    [Fact]
    public async Task Runs_of_two_batches_are_not_taken_for_seeds_of_one_experiment()
    {
        MadeRun.Sequence(_box["s"], 3);
        foreach (var noise in (int[])[1, 2])
        {
            await _box.JsonAsync(
                "batch",
                _box.Write(
                    $"b{noise}.xml",
                    $"""
                    <batch noise="{noise}" seed="{noise}"><sequence source="s"/><system label="works"><command program="sh"><argument file="works.sh"/></command></system></batch>
                    """
                )
            );
        }

        var groups = (
            await _box.JsonAsync("compare", "batches/b1/runs/made_works", "batches/b2/runs/made_works", "--out", "out")
        )["groups"]!.AsArray();
        Assert.Equal(
            [("noise=1, works", 1), ("noise=2, works", 1)],
            groups.Select(group => ((string)group!["label"]!, (int)group["rank"]!))
        );
    }

    [Fact]
    public async Task A_time_out_a_malformed_log_and_a_replay_of_a_crash_are_results_too()
    {
        MadeRun.Sequence(_box["s"], 3);
        _box.Write(
            "batch.xml",
            """
            <batch timeout="2"><sequence source="s"/>
              <system label="slow"><command program="sh"><argument value="-c"/><argument value="sleep 600"/></command></system>
              <system label="garbled"><command program="sh"><argument value="-c"/><argument value="echo junk > '{log}/log.xml'"/></command></system>
              <system label="follower" name="stereo-ekf" features="slow"/>
            </batch>
            """
        );
        var groups = (await _box.JsonAsync("batch", "batch.xml"))["groups"]!.AsArray();
        Assert.Equal(
            ["follower crashed", "garbled invalid-log", "slow timed-out"],
            groups.Select(group => $"{group!["label"]} {group["runs"]![0]!["status"]}").Order()
        );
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
        _box.Write("batch.xml", Sweep.Replace(right, wrong));
        Assert.Contains(
            $"batch.xml:{expected}",
            (await _box.Tool("batch", "batch.xml").EndsWithAsync(2)).StandardError
        );
        Assert.False(Directory.Exists(_box["batches"]));
    }

    [Fact]
    public async Task The_papers_experiment_holds_at_a_small_size()
    {
        // The bundled batch, on the first two seconds of the loop at half the size; the long shutter keeps the blur at ten pixels.
        var (batch, loop) = (
            XDocument.Load(Path.Combine(Repository.Bundled, "experiments/funke-pietzsch.xml")),
            "<trajectory source=\"handheld-loop\" from=\"0.5\" to=\"2\"/>"
        );
        foreach (var (setup, shutter) in batch.Root!.Elements("setup").Zip((string[])["0", "0.06"]))
        {
            setup.Add(
                XElement.Parse(
                    $"<camera source=\"bumblebee\" width=\"320\" height=\"240\" frameRate=\"15\" shutter=\"{shutter}\"/>"
                ),
                XElement.Parse(loop)
            );
            setup.Add(XElement.Parse("<options blurSamples=\"5\" antialiasingDepth=\"2\"/>"));
        }

        batch.Root.Element("vary")!.Remove();
        batch.Save(_box["paper.xml"]);
        var result = await _box.JsonAsync("batch", "paper.xml");
        JsonNode Run(string sequence, string system) =>
            JsonNode.Parse(
                File.ReadAllText(
                    Path.Combine(
                        (string)
                            result["groups"]!
                                .AsArray()
                                .Single(group =>
                                    (string?)group!["variables"]!["sequence"] == sequence
                                    && (string?)group["variables"]!["system"] == system
                                )!["runs"]![0]!["log"]!,
                        "evaluation/summary.json"
                    )
                )
            )!;
        double[] errors =
        [
            .. ((string[])["pixel", "subpixel", "true normals", "ideal matching"]).Select(system =>
                Run("cube-loop", system).Number("measurements.error.mean")
            ),
        ];
        Assert.All(result["groups"]!.AsArray(), group => Assert.True((bool)group!["complete"]!));
        Assert.Equal(errors.OrderDescending(), errors);
        Assert.Equal(0, errors[^1], 1e-9);
        Assert.InRange(Run("cube-loop", "pixel").Number("measurements.std.v"), 0.27, 0.36);

        var (sharp, blurred) = (Run("cube-loop", "subpixel"), Run("cube-loop-blurred", "subpixel"));
        Assert.All(["measurements.error.mean", "map.error.mean"], path =>
            Assert.True(blurred.Number(path) > sharp.Number(path), path)
        );
        Assert.True(
            blurred.Number("measurements.stdByMotion.along") > blurred.Number("measurements.stdByMotion.across")
        );
        Assert.Equal(
            (false, true),
            ((bool)sharp["oracleAssisted"]!, (bool)Run("cube-loop", "true normals")["oracleAssisted"]!)
        );
        Assert.Equal(6, result["splits"]!.AsArray().Count);
        Assert.All(result["splits"]!.AsArray(), split =>
            Assert.InRange(split!.Number("matching"), 0, split!.Number("ate"))
        );
    }

    public void Dispose() => _box.Dispose();
}
