using System.Text.Json.Nodes;
using VslamEval.Benchmarks.Harness;
using VslamEval.Geometry;
using VslamEval.Steps;

namespace VslamEval.Benchmarks.Papers;

/// <summary>
/// Section 3 of Funke and Pietzsch at full size: the numbers behind each claim, as medians over seeds, and the plots of
/// the manual.
/// </summary>
internal sealed class FunkePietzschBenchmark(List<JsonNode> groups)
{
    private const string Folder = "batches/funke-pietzsch";
    private const string Sharp = "cube-loop";
    private const string Blurred = "cube-loop-blurred";
    private const int HalfSecondFrames = 15;

    /// <summary>
    /// In pixels. The run with ideal matching lies below this, and the comparison draws no scatter for it.
    /// </summary>
    private const double MinScatteredError = 1e-6;

    private static readonly string[] Sequences = [Sharp, Blurred];
    private static readonly string[] Matchers = ["pixel", "subpixel", "true normals"];

    public static async Task RunAsync(Bench bench)
    {
        var groups = await Tool.BatchAsync("funke-pietzsch");
        Console.WriteLine(await File.ReadAllTextAsync($"{Folder}/comparison/table.md"));
        var complete = groups.Count(group => group.Number("coverage.min") == 1 && (bool)group["complete"]!);
        bench.AtLeast("share of runs that track every frame in one map", (double)complete / groups.Count, 1);

        var results = new FunkePietzschBenchmark(groups);
        results.NoteMeasurementErrors();
        results.CopyFigure3();
        await results.DrawFigure2Async(bench["drift"]);
        results.NoteLoopClosures();
        Bench.Note("the manual's figures", $"{Folder}/figure-*.svg");
    }

    /// <summary>
    /// Compares the translation error just before the first landmark is found again with that at the end.
    /// </summary>
    private static string DescribeLoopClosure(string log)
    {
        var values = ResultLookup.SummaryOf(log).Items("values");
        var refoundIndex = values.FindIndex(value => (string?)value["name"] == "refound");
        var valueRows = DataFile.Read($"{log}/evaluation/data/values.dat", "value", "number", "frame");
        var firstRefound = valueRows.FirstOrDefault(row => row[0] == refoundIndex && row[1] > 0);
        if (firstRefound is null)
        {
            return "never closes";
        }

        var closingFrame = (int)firstRefound[2];
        var errorRows = DataFile.Read($"{log}/evaluation/data/trajectory.dat", "translation");
        var millimetres = errorRows.Select(row => 1000 * row[0]).ToList();
        var before = millimetres.Take(closingFrame).TakeLast(HalfSecondFrames).Average();
        var after = millimetres.TakeLast(HalfSecondFrames).Average();
        return $"{before:F1} to {after:F1} (frame {closingFrame})";
    }

    private JsonNode Group(string sequence, string system) =>
        groups.Single(group => group.Variable("sequence") == sequence && group.Variable("system") == system);

    private void NoteMeasurementErrors()
    {
        foreach (var sequence in Sequences)
        {
            foreach (var system in Matchers)
            {
                var summaries = Group(sequence, system).Logs().ConvertAll(ResultLookup.SummaryOf);
                double Median(string key) =>
                    Medians.Median(summaries.Select(summary => summary.Number($"measurements.{key}")));

                var byAxis = $"{Median("std.u"):F3} and {Median("std.v"):F3} px in u and v";
                var byMotion = $"{Median("stdByMotion.along"):F3} and {Median("stdByMotion.across"):F3}";
                Bench.Note(
                    $"{sequence}, {system}",
                    $"standard deviations {byAxis}, {byMotion} along and across the motion"
                );
            }
        }
    }

    /// <summary>
    /// Takes the scatters from the comparison, which draws them on common axes and numbers them by its rows.
    /// </summary>
    private void CopyFigure3()
    {
        var scattered = groups.FindAll(group => group.Number("measurement.median") > MinScatteredError);
        void CopyScatter(string panel, string sequence, string system)
        {
            var number = scattered.IndexOf(Group(sequence, system)) + 1;
            File.Copy(
                $"{Folder}/comparison/plots/scatter-{number:D2}.svg",
                $"{Folder}/figure-{panel}.svg",
                overwrite: true
            );
        }

        CopyScatter("3a", Blurred, "pixel");
        CopyScatter("3b", Sharp, "pixel");
        CopyScatter("3c", Sharp, "subpixel");
        CopyScatter("3d", Sharp, "true normals");
    }

    /// <summary>Figure 2 shows drift, so its runs are aligned by their first pose.</summary>
    private async Task DrawFigure2Async(string scratch)
    {
        string[] logs = [.. Group(Sharp, "pixel").Logs(), .. Group(Blurred, "pixel").Logs()];
        await Tool.RunAsync(["compare", .. logs, "--align", "origin", "--out", scratch]);
        File.Copy($"{scratch}/plots/map-error.svg", $"{Folder}/figure-2a.svg", overwrite: true);
        File.Copy($"{scratch}/plots/map-size.svg", $"{Folder}/figure-2b.svg", overwrite: true);
        File.Copy($"{scratch}/plots/translation-error.svg", $"{Folder}/figure-2c.svg", overwrite: true);
    }

    private void NoteLoopClosures()
    {
        foreach (var sequence in Sequences)
        {
            var closures = Group(sequence, "pixel").Logs().Select(DescribeLoopClosure);
            Bench.Note(
                $"{sequence}, pixel, mm in the half second before the loop closes and in the last",
                string.Join("; ", closures)
            );
        }
    }
}
