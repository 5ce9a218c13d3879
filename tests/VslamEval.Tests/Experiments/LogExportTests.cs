using System.Globalization;
using VslamEval.Evaluation;
using VslamEval.Evaluation.Alignment;
using VslamEval.Evaluation.Scoring;
using VslamEval.Evaluation.Trajectories;
using VslamEval.Experiments.Export;
using VslamEval.Results.Summaries;
using VslamEval.Tests.Evaluation;
using VslamEval.Trajectories.PoseFiles;
using static VslamEval.Tests.Evaluation.MadeTrajectory;

namespace VslamEval.Tests.Experiments;

/// <summary>What <c>export LOG</c> writes must give the figures of the log's evaluation.</summary>
public sealed class LogExportTests : IDisposable
{
    private const decimal Epoch = 1403636579.763555584m;

    private readonly ScoreAndImport _routes = new();

    public LogExportTests() => _routes.SetTruth(Truth, Epoch);

    private Sandbox Box => _routes.Box;

    [Theory]
    [InlineData("tum", "evo_ape tum truth.txt estimate.txt -a", "")]
    [InlineData("kitti", "evo_ape kitti truth.txt estimate.txt -a", "frames-left-out")]
    public async Task The_files_stay_paired_across_lost_frames(string format, string evo, string warnings)
    {
        WriteLog(frame => frame is >= 20 and < 30 ? null : Estimate(frame));

        var result = await ExportAsync(Enum.Parse<LogFormat>(format, ignoreCase: true));

        var scored = ScoreFiles("out", AlignmentMode.Se3);
        Assert.Equal(90, scored.Pairs);
        Assert.Equal((await StoredAsync()).Summary.Trajectory!.Ate!.Rmse, scored.Ate!.Rmse, 1e-12);
        Assert.Equal(evo, result.Evo);
        Assert.Equal(warnings, string.Join(' ', result.Warnings.Select(warning => warning.Code)));
    }

    [Fact]
    public async Task A_TUM_row_has_the_exact_time_and_the_pose_as_logged()
    {
        WriteLog(frame => Estimate(frame));

        await ExportAsync(LogFormat.Tum);

        var cells = File.ReadLines(Box["out/estimate.txt"]).ElementAt(1).Split(' ');
        var (q, p) = Estimate(1);
        var sign = Math.Sign(q.W * Parse(cells[7]));
        double[] expected = [p.X, p.Y, p.Z, sign * q.X, sign * q.Y, sign * q.Z, sign * q.W];
        Assert.Equal("1403636579.863555584", cells[0]);
        Assert.All(expected.Zip(cells[1..]), pair => Assert.Equal(pair.First, Parse(pair.Second), 1e-12));
    }

    [Fact]
    public async Task The_stored_evaluation_stays_and_its_correction_is_applied()
    {
        WriteLog(frame => Estimate(frame).Inverse());
        await EvaluateInvertedWithScaleAsync();
        var summary = Box.Read("log/evaluation/summary.json");

        var result = await ExportAsync(LogFormat.Tum);

        Assert.False(result.Evaluated);
        Assert.Equal(summary, Box.Read("log/evaluation/summary.json"));
        Assert.Equal("corrected-poses", result.Warnings.Single().Code);
        Assert.EndsWith(" -as", result.Evo);
        Assert.InRange(ScoreFiles("out", AlignmentMode.Sim3).Ate!.Rmse, 0.001, 0.01);
    }

    [Fact]
    public async Task A_stale_evaluation_is_made_again_with_its_own_protocol()
    {
        WriteLog(frame => Estimate(frame).Inverse());
        await EvaluateInvertedWithScaleAsync();
        var before = await StoredAsync();
        Box.Write("log/log.xml", Box.Read("log/log.xml").Replace("\"mine\"", "\"renamed\"", StringComparison.Ordinal));

        var after = await StoredAsync();

        Assert.Equal("renamed", after.Summary.System);
        Assert.Equal(before.Summary.Protocol, after.Summary.Protocol);
        Assert.Equal("evaluated-again", after.Warnings.Single().Code);
    }

    [Fact]
    public async Task Maps_in_different_worlds_share_no_file_until_they_are_aligned()
    {
        var secondFromFirst = new Random(3).Pose();
        WriteLog(frame => frame < 40 ? Estimate(frame) : secondFromFirst * Estimate(frame), newMapAt: 40);

        var result = await ExportAsync(LogFormat.Kitti);

        var summary = (await StoredAsync()).Summary.Trajectory!;
        Assert.Contains(result.Warnings, warning => warning.Code == "several-maps");
        Assert.Equal("evo_ape kitti aligned/truth.txt aligned/estimate.txt", result.Evo);
        Assert.Equal(60, ScoreFiles("out", AlignmentMode.Se3).Pairs);
        Assert.Equal(40, ScoreFiles("out/map-0", AlignmentMode.Se3).Pairs);
        Assert.Equal(summary.Ate!.Rmse, ScoreFiles("out/aligned", AlignmentMode.None).Ate!.Rmse, 1e-12);
        Assert.Equal(summary.Rotation!.Rmse, ScoreFiles("out/aligned", AlignmentMode.None).Rotation!.Rmse, 1e-9);
    }

    [Fact]
    public async Task A_CSV_table_has_one_header_line_empty_cells_exact_times_and_names_as_text()
    {
        WriteLog(frame => frame == 1 ? null : Estimate(frame));

        await ExportAsync(LogFormat.Csv);

        var rows = File.ReadLines(Box["out/trajectory.csv"]).Select(line => line.Split(',')).ToList();
        var lostFrame = rows[0].Zip(rows[2]).ToDictionary();
        Assert.Equal(1 + Frames, rows.Count);
        Assert.Equal("0.1", lostFrame["time"]);
        Assert.Equal("1403636579863555584", lostFrame["nanoseconds"]);
        Assert.Equal("", lostFrame["translation"]);
        Assert.EndsWith(",\"'=a,\"\"b\"\"\"", File.ReadLines(Box["out/values.csv"]).Last());
        Assert.Equal(
            Directory.GetFiles(Box["log/evaluation/data"]).Length,
            Directory.GetFiles(Box["out"], "*.csv").Length
        );
    }

    [Fact]
    public async Task A_log_without_a_map_or_a_pose_is_refused_and_leaves_no_folder()
    {
        WriteLog(_ => null);

        var noMap = await Assert.ThrowsAsync<InputException>(() => ExportAsync(LogFormat.Ply));
        var noPose = await Assert.ThrowsAsync<InputException>(() => ExportAsync(LogFormat.Tum));

        Assert.Contains("no map to export", noMap.Message);
        Assert.Contains("no pose to export", noPose.Message);
        Assert.False(Directory.Exists(Box["out"]));
    }

    [Fact]
    public async Task The_command_writes_the_aligned_map_and_its_truth_as_PLY()
    {
        const int Landmarks = 20;
        MadeRun.Sequence(Box["sphere"], frames: 5);
        MadeRun.Write(new Experiment(Box["sphere"]), Box["log"], "mine", 0.01, features: Landmarks);

        await Box.JsonAsync("export", "log", "--format", "ply", "--out", "out");

        var aligned = VerticesOf("out/map.ply");
        var truth = VerticesOf("out/true-map.ply");
        var meanError = aligned.Zip(truth, (a, b) => (a - b).Length).Average();
        Assert.Contains($"element vertex {Landmarks}\n", Box.Read("out/map.ply"));
        Assert.All(truth, point => Assert.Equal(5, point.Length, 1e-4));
        Assert.Equal((await StoredAsync()).Summary.Map!.Error!.Mean, meanError, 1e-12);
    }

    public void Dispose() => _routes.Dispose();

    private static double Parse(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private List<Vector3d> VerticesOf(string file)
    {
        var rows = File.ReadLines(Box[file]).SkipWhile(line => line != "end_header").Skip(1);
        var numbers = rows.Select(row => Array.ConvertAll(row.Split(' '), Parse));
        return [.. numbers.Select(cells => new Vector3d(cells[0], cells[1], cells[2]))];
    }

    private void WriteLog(Func<int, Pose?> poseAt, int? newMapAt = null)
    {
        using var reader = new SequenceReader(new Experiment(Box["s"]));
        using var log = LogWriter.Create(Box["log"], "mine", reader, MapScale.Metric);
        for (var frame = 0; frame < Frames; frame++)
        {
            log.BeginFrame(frame);
            if (frame == newMapAt)
            {
                log.StartNewMap();
            }

            if (poseAt(frame) is { } pose)
            {
                log.LogPose(pose);
            }

            log.LogValue("=a,\"b\"", frame);
            log.EndFrame();
        }
    }

    private Task<EvaluationResult> EvaluateInvertedWithScaleAsync()
    {
        var options = new EvaluationOptions
        {
            Protocol = new Protocol { Alignment = AlignmentMode.Sim3, Rpe = new RpeStep(1, RpeStep.Seconds) },
            Correction = new PoseCorrection { Invert = true },
            Only = ["summary"],
        };
        return Evaluator.EvaluateAsync(Box["log"], options, CancellationToken.None);
    }

    private Task<StoredEvaluation> StoredAsync() =>
        StoredEvaluation.OpenAsync(Box["log"], sequenceFolder: null, CancellationToken.None);

    private async Task<LogExportResult> ExportAsync(LogFormat format) =>
        LogExporter.Export(await StoredAsync(), format, Box["out"], CancellationToken.None);

    private TrajectoryMetrics ScoreFiles(string folder, AlignmentMode alignment)
    {
        var truth = new PoseSource(Box[$"{folder}/truth.txt"]);
        var estimate = new PoseSource(Box[$"{folder}/estimate.txt"]);
        var request = new ScoreRequest(truth, estimate) { Protocol = new Protocol { Alignment = alignment } };
        return FileScore.Of(request).Summary.Trajectory;
    }
}
