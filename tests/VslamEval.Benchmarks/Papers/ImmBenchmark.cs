using System.Text.Json.Nodes;
using VslamEval.Benchmarks.Harness;
using VslamEval.Geometry;

namespace VslamEval.Benchmarks.Papers;

/// <summary>The experiment of Civera, Davison and Montiel at full size: seven motion models against one.</summary>
internal static class ImmBenchmark
{
    private const string Folder = "batches/imm";

    // A frame of each part of the sequence.
    private const int StillFrame = 100;
    private const int TurningFrame = 400;
    private const int LateTurningFrame = 600;
    private const int FirstStepsFrame = 656;
    private const int WalkingFrame = 927;

    public static async Task RunAsync(Bench bench)
    {
        var groups = await Tool.BatchAsync("imm");
        var immLogs = groups.Single(group => group.Variable("system") == "imm-ekf").Logs();
        var monoLogs = groups.Single(group => group.Variable("system") == "mono-ekf").Logs();
        var imm = immLogs.ConvertAll(ResultLookup.SummaryOf);
        var mono = monoLogs.ConvertAll(ResultLookup.SummaryOf);

        NoteMetrics(imm, mono);
        Judge(bench, imm, mono);
        await DrawFiguresAsync(immLogs[0], monoLogs[0], scratch: bench["log"]);
    }

    private static double SearchArea(JsonNode summary) => summary.MedianOfValue("searchArea");

    private static Func<JsonNode, double> NumberAt(string path) => summary => summary.Number(path);

    private static void NoteMetrics(List<JsonNode> imm, List<JsonNode> mono)
    {
        void Note(string what, Func<JsonNode, double> metric) =>
            Bench.Note(what, $"imm-ekf {MedianAndRange(imm, metric)}, mono-ekf {MedianAndRange(mono, metric)}");

        Note("coverage", NumberAt("trajectory.coverage"));
        Note("maps", NumberAt("trajectory.maps"));
        Note("ATE in percent of the path", ResultLookup.AtePercent);
        Note("rotation in degrees", NumberAt("trajectory.rotation.rmse"));
        Note("map error in m", NumberAt("map.error.median"));
        Note("agreement", NumberAt("motion.agreement"));
        Note("unbounded before translation", NumberAt("motion.unboundedBeforeTranslation"));
        Note("search area", SearchArea);
        Note("largest measurement error in px", NumberAt("measurements.error.max"));
    }

    private static string MedianAndRange(List<JsonNode> summaries, Func<JsonNode, double> metric)
    {
        var values = summaries.Select(metric).ToList();
        return $"{values.Median():G3} ({values.Min():G3} to {values.Max():G3})";
    }

    private static void Judge(Bench bench, List<JsonNode> imm, List<JsonNode> mono)
    {
        var coveragePerMap = imm.Min(summary =>
            summary.Number("trajectory.coverage") / summary.Number("trajectory.maps")
        );
        bench.AtLeast("lowest coverage in one map", coveragePerMap, 1);
        bench.AtMost("worst ATE in percent of the path", imm.Max(ResultLookup.AtePercent), 1);

        var agreement = imm.Min(NumberAt("motion.agreement"));
        bench.AtLeast("lowest share of frames with the true kind of motion", agreement, 0.9);

        var unbounded = imm.Min(NumberAt("motion.unboundedBeforeTranslation"));
        bench.AtLeast("lowest share of landmarks without a depth before translation", unbounded, 0.95);

        var areaRatio = imm.Max(SearchArea) / mono.Min(SearchArea);
        bench.AtMost("largest median search area over mono-ekf's least", areaRatio, 0.5);
    }

    private static async Task DrawFiguresAsync(string immLog, string monoLog, string scratch)
    {
        await File.WriteAllTextAsync($"{Folder}/figure-3a.svg", MapFromAbove.Draw(immLog, LateTurningFrame));
        await File.WriteAllTextAsync($"{Folder}/figure-3b.svg", MapFromAbove.Draw(monoLog, LateTurningFrame));
        await File.WriteAllTextAsync($"{Folder}/figure-3c.svg", MapFromAbove.Draw(immLog, WalkingFrame));
        await File.WriteAllTextAsync($"{Folder}/figure-3d.svg", MapFromAbove.Draw(monoLog, WalkingFrame));
        File.Copy($"{immLog}/evaluation/plots/motion.svg", $"{Folder}/figure-4.svg", overwrite: true);

        var sequence = await Tool.SequenceAsync("room-motion-types");
        var regions = SearchRegions.Draw(sequence, scratch, [StillFrame, TurningFrame, FirstStepsFrame, WalkingFrame]);
        await File.WriteAllTextAsync($"{Folder}/figure-5.svg", regions);
        Bench.Note("the manual's figures", $"{Folder}/figure-*.svg");
    }
}
