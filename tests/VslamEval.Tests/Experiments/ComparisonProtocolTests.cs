using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using System.Xml.Linq;
using Microsoft.VisualBasic.FileIO;
using VslamEval.Evaluation;
using VslamEval.Evaluation.Alignment;
using VslamEval.Evaluation.Scoring;
using VslamEval.Evaluation.Summary;
using VslamEval.Evaluation.Trajectories;
using VslamEval.Experiments.Comparisons;
using VslamEval.Experiments.Runs;
using VslamEval.Files;
using VslamEval.Processes;
using VslamEval.Reporting.Comparisons;
using VslamEval.Reporting.Page;
using VslamEval.Reporting.Plots;
using VslamEval.Sequences;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Tests.Experiments;

/// <summary>
/// A comparison measures all logs in one way, says which, and leaves their own evaluations alone. The logs hold the
/// true poses, distorted in ways whose errors are known.
/// </summary>
public sealed class ComparisonProtocolTests : IDisposable
{
    private const int FrameCount = 60;
    private const double Exact = 1e-9;

    private static readonly EvaluationOptions Usual = new() { MoreSteps = ReportStep.WithPlots };

    private readonly Sandbox _box = new();
    private readonly Experiment _experiment;

    public ComparisonProtocolTests()
    {
        MadeRun.Sequence(_box["s"], FrameCount);
        _experiment = new Experiment(_box["s"]);
    }

    [Fact]
    public async Task A_log_keeps_its_evaluation_and_its_corrections_under_another_protocol()
    {
        WriteLog("inverted", frame => MadeRun.Truth(frame + 1).Inverse());
        WriteLog("new", TruePose);
        var own = Usual with
        {
            Protocol = new Protocol { Alignment = AlignmentMode.Origin, Rpe = RpeStep.Parse("5") },
            Correction = new PoseCorrection { Invert = true },
            FrameShift = 1,
        };
        await Evaluator.EvaluateAsync(_box["inverted"], own, CancellationToken.None);
        var before = FolderSnapshot.Of(_box["inverted"]);

        await CompareAsync(Usual with { Protocol = new Protocol { Rpe = RpeStep.Parse("2") } }, "inverted", "new");

        Assert.Equal(before, FolderSnapshot.Of(_box["inverted"]));
        Assert.Equal(0, Group("inverted").Number("ate.median"), Exact);
        Assert.Equal("--invert --shift-frames 1", (string?)Group("inverted")["runs"]![0]!["correction"]);
        Assert.Equal(2, Result().Number("protocol.rpeStep"));
        Assert.Contains("after se3 alignment, with the RPE over 2 frames", _box.Read("out/table.tex"));
        Assert.Contains("Corrected by --invert --shift-frames 1", _box.Read("out/table.md"));

        var page = _box.Read("out/report.html");
        string[] links = ["evaluations/1-inverted/report.html", "../new/evaluation/report.html"];
        Assert.All(links, link => Assert.Contains($"href=\"{link}\"", page));
        Assert.All(links, link => Assert.True(File.Exists(_box[$"out/{link}"])));

        // The next comparison needs no evaluation of its own, and clears the earlier one away.
        await CompareAsync(Usual with { Protocol = new Protocol { Rpe = RpeStep.Parse("2") } }, "new");
        Assert.False(Directory.Exists(_box["out/evaluations"]));
    }

    [Theory]
    [InlineData("1", true)]
    [InlineData("6", false)]
    public async Task The_table_says_where_the_rpe_of_keyframes_has_another_step(string step, bool isSaid)
    {
        WriteLog("keyframes", frame => frame % 3 == 0 ? TruePose(frame) : null);

        await CompareAsync(
            new EvaluationOptions { Protocol = new Protocol { Rpe = RpeStep.Parse(step) } },
            "keyframes"
        );

        Assert.Equal("true", CsvRow("keyframes")["keyframesOnly"]);
        Assert.Contains("Only keyframes are scored for keyframes.", _box.Read("out/table.md"));
        Assert.Equal(isSaid, _box.Read("out/table.md").Contains("from keyframe to keyframe", StringComparison.Ordinal));
    }

    [Fact]
    public void A_score_against_a_sequence_knows_its_frames_as_an_evaluation_does()
    {
        WriteLog("keyframes", frame => frame % 2 == 0 ? TruePose(frame) : null);

        var score = FileScore.Of(new ScoreRequest(new PoseSource(_box["s"]), new PoseSource(_box["keyframes"])));

        Assert.True(score.Score.Metrics.KeyframesOnly);
        Assert.Equal(1, score.Score.Metrics.TrackedShare, Exact);
        Assert.DoesNotContain(score.Summary.Warnings, warning => warning.Code == "low-coverage");
    }

    [Fact]
    public void Every_correction_is_read_back_as_it_was_recorded()
    {
        WriteLog("log", TruePose);
        var correction = new PoseCorrection
        {
            WFirst = true,
            Conjugate = true,
            Invert = true,
            Mirror = 1,
            MirrorPosition = 2,
            LengthUnit = LengthUnit.Millimetre,
            Relative = true,
            CameraFromBody = new Pose(new Rotation(0.5, -0.5, 0.5, -0.5), new Vector3d(-0.1, 2e-7, 3)),
        };
        var protocol = new JsonObject { ["correction"] = correction.ToOptions() };
        _box.Write("log/evaluation/summary.json", new JsonObject { ["protocol"] = protocol }.ToJsonString());

        Assert.Equal(correction, KeptCorrections.Of(_box["log"]).Correction);
    }

    [Theory]
    [InlineData("""{"protocol": {"correction": "--warp 9"}}""")]
    [InlineData("""{"protocol": {"correction": "--extrinsic=1 2 3"}}""")]
    [InlineData("""{"protocol": {"correc""")]
    [InlineData("{}")]
    public void Corrections_that_cannot_be_read_are_not_taken_for_none(string summary)
    {
        WriteLog("log", TruePose);
        _box.Write("log/evaluation/summary.json", summary);

        var error = Assert.Throws<InputException>(() => KeptCorrections.Of(_box["log"]));

        Assert.Contains("summary.json: the log's corrections cannot be read", error.Message);
    }

    [Fact]
    public async Task The_truth_of_an_evaluated_log_is_not_traced_again_and_a_read_only_log_is_not_written_to()
    {
        WriteLog("evaluated", TruePose);
        WriteLog("locked", TruePose);
        await Evaluator.EvaluateAsync(_box["evaluated"], Usual, CancellationToken.None);
        File.SetAttributes(_box["locked"], FileAttributes.ReadOnly);
        var started = new ConcurrentBag<string>();
        var options = Usual with
        {
            Protocol = new Protocol { Alignment = AlignmentMode.None },
            Starting = started.Add,
        };

        await CompareAsync(options, "evaluated", "locked");

        File.SetAttributes(_box["locked"], FileAttributes.Normal);
        Assert.Equal(2, started.Count(step => step == "trajectory"));
        Assert.Single(started, step => step == "true-features");
        Assert.Equal([_box["locked/log.xml"]], Directory.GetFileSystemEntries(_box["locked"]));
        Assert.True(File.Exists(_box["out/evaluations/2-locked/report.html"]));
    }

    [Fact]
    public async Task Monocular_and_metric_logs_share_an_alignment_and_only_a_real_loss_is_incomplete()
    {
        Pose Halved(int frame) => MadeRun.Truth(frame) with { Translation = MadeRun.Truth(frame).Translation / 2 };
        WriteLog("late-mono", frame => frame < 15 ? null : Halved(frame), MapScale.Unknown);
        WriteLog("keyframes", frame => frame % 5 == 0 ? MadeRun.Truth(frame) : null);
        WriteLog("late-stereo", frame => frame < 15 ? null : MadeRun.Truth(frame));
        WriteLog("lost-mono", frame => frame < 30 ? Halved(frame) : null, MapScale.Unknown);

        await CompareAsync(Usual, "lost-mono", "late-stereo", "late-mono", "keyframes");

        Assert.Equal("sim3", (string?)Result()["protocol"]!["alignment"]);
        Assert.Contains("mixed-alignments", Result().WarningCodes());
        Assert.Equal(2, Group("late-mono").Number("scale.median"), Exact);
        Assert.Equal(15 / MadeSequence.Stereo.FrameRate, Group("late-mono").Number("timeToStart.median"), 1e-6);
        Assert.True((bool)Group("late-mono")["complete"]!);
        Assert.True((bool)Group("keyframes")["complete"]!);
        Assert.Equal(3, Group("late-stereo").Number("rank"));
        Assert.Equal(4, Group("lost-mono").Number("rank"));
        Assert.False((bool)Group("late-stereo")["complete"]!);

        // Logs of poses alone have no map and no measurements to draw.
        string[] plots = ["paths.svg", "rotation-error.svg", "translation-error.svg"];
        Assert.Equal(plots, Paths.FilesBelow(_box["out/plots"]));
    }

    [Fact]
    public async Task A_steps_numbers_and_differing_defaults_reach_every_table_and_each_run_must_meet_a_bound()
    {
        WriteStep("""echo "{\"poses\": {\"count\": $(grep -c '<pose' "$VSLAMEVAL_LOG/log.xml")}, \"list\": [1]}" """);
        WriteLog("dense", TruePose, features: 400);
        WriteLog("sparse", frame => frame < 58 ? MadeRun.Truth(frame) : null, features: 100);

        var comparison = await CompareAsync(Usual with { StepFolders = [_box["steps"]] }, "dense", "sparse");

        Assert.Equal(58, Group("sparse")["steps"]!["mine.poses.count"]!.Number("median"));
        Assert.Equal("58", CsvRow("sparse")["steps.mine.poses.count"]);
        Assert.Equal("100", CsvRow("sparse")["settings.features"]);
        Assert.Equal("se3", CsvRow("sparse")["alignment"]);
        Assert.Equal("rmse", CsvRow("sparse")["ateStatistic"]);
        foreach (var file in (string[])["out/table.md", "out/table.tex", "out/report.html"])
        {
            Assert.Contains("mine.poses.count", _box.Read(file));
            Assert.Contains("features=400", _box.Read(file));
        }

        var failures = ComparisonRequirements.Failures([Requirement.Parse("steps.mine.poses.count>59")], comparison);
        Assert.Equal([$"{_box["sparse"]}: steps.mine.poses.count>59, and it is 58."], failures);
    }

    [Fact]
    public async Task A_step_may_fail_on_an_incomplete_run_but_not_on_a_complete_one()
    {
        WriteStep("exit 3");
        WriteLog("lost", frame => frame < 5 ? MadeRun.Truth(frame) : null);
        WriteLog("sound", TruePose);
        var options = Usual with { StepFolders = [_box["steps"]] };

        await CompareAsync(options, "lost");
        var before = FolderSnapshot.Of(_box["out"]);
        var error = await Assert.ThrowsAsync<ToolException>(() => CompareAsync(options, "sound"));

        Assert.Contains("step-failed", Result().WarningCodes());
        Assert.StartsWith(_box["sound"], error.Message);
        Assert.Equal(before, FolderSnapshot.Of(_box["out"]));
    }

    [Fact]
    public async Task A_map_error_stands_beside_its_outliers_and_seeds_get_box_plots()
    {
        for (var seed = 1; seed <= 2; seed++)
        {
            MadeRun.Write(_experiment with { Seed = seed }, _box[$"seed{seed}"], "mine", 0.01, features: 20);
        }

        // One landmark is moved 100 m away, which is far beyond ten times the median error.
        var log = XDocument.Load(_box["seed1/log.xml"]);
        log.Descendants("landmark").Last().SetAttributeValue("x", 100);
        log.Save(_box["seed1/log.xml"]);

        await CompareAsync(Usual, "seed1", "seed2");

        var row = Group("mine");
        Assert.Equal(1, row.Number("mapOutliers.max"));
        Assert.InRange(row.Number("map.max"), 0.005, 0.03);
        Assert.True(row.Number("mapUnfiltered.max") > 1);
        Assert.Contains(
            "| mean map error (mm) | outliers left out | mean map error with outliers (mm) |",
            _box.Read("out/table.md")
        );
        Assert.Contains("ATE over seeds", _box.Read("out/plots/box-ate.svg"));
    }

    [Fact]
    public async Task An_oracle_adds_its_truth_to_an_evaluation_where_programs_of_earlier_releases_look_for_it()
    {
        MadeRun.Write(_experiment, _box["real"], "mine", 0.01, tracked: 3, features: 4);
        var own = Usual with
        {
            Only = ["trajectory"],
            Correction = new PoseCorrection { Invert = true },
        };
        await Evaluator.EvaluateAsync(_box["real"], own, CancellationToken.None);
        var assisted = _experiment with { Features = _box["real"], Oracle = Oracle.Measurements };

        using var truth = new ReplayedTruth();
        var prepared = await truth.PrepareAsync(assisted, CancellationToken.None);
        prepared.Save(_box["experiment.xml"]);

        Assert.DoesNotContain("oracleTruth", _box.Read("experiment.xml"));
        Assert.Equal([0, 1, 2], OracleLoader.Load(assisted, Sequence.Load(_box["s"])).Keys.Order());
        Assert.True(KeptCorrections.Of(_box["real"]).Correction.Invert);
    }

    [Fact]
    public async Task An_oracle_traces_aside_where_the_replayed_log_is_read_only()
    {
        MadeRun.Write(_experiment, _box["real"], "mine", 0.01, tracked: 3, features: 4);
        var logFolder = new DirectoryInfo(_box["real"]);
        logFolder.Attributes |= FileAttributes.ReadOnly;
        var before = FolderSnapshot.Of(_box["real"]);
        var assisted = _experiment with { Features = _box["real"], Oracle = Oracle.Measurements };

        using (var truth = new ReplayedTruth())
        {
            // A user's program gets the experiment as a file.
            var prepared = await truth.PrepareAsync(assisted, CancellationToken.None);
            prepared.Save(_box["experiment.xml"]);
            assisted = Experiment.Load(_box["experiment.xml"]);
            var frames = OracleLoader.Load(assisted, Sequence.Load(_box["s"]));
            Assert.Equal([0, 1, 2], frames.Keys.Order());
        }

        Assert.NotNull(assisted.OracleTruth);
        Assert.False(Directory.Exists(assisted.OracleTruth));
        Assert.Equal(before, FolderSnapshot.Of(_box["real"]));
        logFolder.Attributes &= ~FileAttributes.ReadOnly;
    }

    [Fact]
    public async Task A_batch_is_measured_again_without_running_its_systems_again()
    {
        WriteLog("made", TruePose);
        _box.Write(
            "system.sh",
            """
            echo run >> runs.txt
            sed "s|sequence=\"../s\"|sequence=\"$VSLAMEVAL_SEQUENCE\"|" made/log.xml > "$2/log.xml"
            """
        );
        _box.Write(
            "b.xml",
            """
            <batch>
              <sequence source="s"/>
              <system label="mine"><command program="sh"><argument file="system.sh"/></command></system>
            </batch>
            """
        );
        await _box.JsonAsync("batch", "b.xml", "--rpe", "3");
        var before = FolderSnapshot.Of(_box["batches/b/runs"]);

        string[] options = ["--align", "origin", "--require", "trajectory.pairs>60"];
        var again = await _box.Tool(["batch", "b.xml", .. options]).EndsWithAsync(exitCode: 1);

        Assert.Single(File.ReadLines(_box["runs.txt"]));
        Assert.Equal(before, FolderSnapshot.Of(_box["batches/b/runs"]));
        Assert.Contains("after origin alignment", again.StandardOutput);
        Assert.Contains("made_mine: trajectory.pairs>60, and it is 60.", again.StandardError);
    }

    [Fact]
    public void The_demo_keeps_only_a_whole_log_of_its_own_experiment()
    {
        var experiment = _experiment with { System = "keyframe-ba", Noise = 2 };
        foreach (var setting in BundledSystems.For(experiment).Describe())
        {
            experiment = experiment.WithParameter(setting.Name, setting.Default);
        }

        bool IsKept(Experiment logged, int frames = FrameCount)
        {
            MadeRun.Write(logged, _box["log"], "keyframe-ba", 0.01, frames);
            return FinishedRun.IsIn(_box["log"], experiment);
        }

        Assert.False(FinishedRun.IsIn(_box["log"], experiment));
        Assert.True(IsKept(experiment));
        Assert.False(IsKept(experiment, frames: 10));
        Assert.False(IsKept(experiment with { Noise = 3 }));
        Assert.False(IsKept(experiment.WithParameter("features", "77")));
    }

    public void Dispose() => _box.Dispose();

    private static Pose? TruePose(int frame) => MadeRun.Truth(frame);

    /// <summary>The system has the name of its log's folder, and the given default for its parameter.</summary>
    private void WriteLog(string name, Func<int, Pose?> poseAt, MapScale scale = MapScale.Metric, int features = 1)
    {
        using var reader = new SequenceReader(_experiment);
        reader.Parameters.GetInt("features", features);
        using var log = LogWriter.Create(_box[name], name, reader, scale);
        for (var frame = 0; frame < FrameCount; frame++)
        {
            log.BeginFrame(frame);
            if (poseAt(frame) is { } pose)
            {
                log.LogPose(pose);
            }

            log.EndFrame();
        }
    }

    /// <summary>A step whose figures are what the shell command prints.</summary>
    private void WriteStep(string command)
    {
        _box.Write("steps/mine.sh", $"{command} > figures/mine.json");
        _box.Write(
            "steps/mine.step.xml",
            """
            <step name="mine">
              <needs file="log"/>
              <produces file="figures/mine.json"/>
              <command program="sh"><argument file="mine.sh"/></command>
            </step>
            """
        );
    }

    private async Task<Comparison> CompareAsync(EvaluationOptions options, params string[] logs)
    {
        using var folder = new ComparisonFolder(_box["out"]);
        var folders = Array.ConvertAll(logs, log => _box[log]);
        var comparison = await LogComparer.CompareAsync(
            folders,
            options,
            folder,
            (_, _) => { },
            CancellationToken.None
        );
        ComparisonReport.Publish("Comparison", comparison, folder, PlotFormats.SvgOnly);
        return comparison;
    }

    private JsonNode Result() => JsonNode.Parse(_box.Read("out/comparison.json"))!;

    private JsonNode Group(string label) =>
        Result()["groups"]!.AsArray().Single(group => (string?)group!["label"] == label)!;

    /// <summary>A system's row of table.csv by heading, read with .NET's own parser.</summary>
    private Dictionary<string, string> CsvRow(string system)
    {
        using var csv = new TextFieldParser(_box["out/table.csv"]);
        csv.SetDelimiters(",");
        var header = csv.ReadFields()!;
        var rows = new List<Dictionary<string, string>>();
        while (csv.ReadFields() is { } cells)
        {
            Assert.Equal(header.Length, cells.Length);
            rows.Add(header.Zip(cells).ToDictionary());
        }

        return rows.Single(row => row["system"] == system);
    }
}
