using System.Runtime.InteropServices;
using VslamEval.Benchmarks;

Dictionary<string, Func<Bench, Task>> all = new()
{
    ["render"] = RenderBenchmark.RunAsync,
    ["parse"] = SceneBenchmark.ParseAsync,
    ["depth"] = SceneBenchmark.DepthAsync,
    ["sensor"] = SceneBenchmark.SensorAsync,
    ["examples"] = ExampleBenchmark.RunAsync,
    ["evaluate"] = EvaluateBenchmark.RunAsync,
    ["score"] = ScoreBenchmark.RunAsync,
    ["kernels"] = KernelBenchmark.RunAsync,
    ["cholesky"] = BundleBenchmark.CholeskyAsync,
    ["ceres"] = BundleBenchmark.CeresAsync,
    ["large"] = BundleBenchmark.LargeAsync,
    ["accuracy"] = SystemBenchmark.AccuracyAsync,
    ["speed"] = SystemBenchmark.SpeedAsync,
    ["keyframes"] = SystemBenchmark.KeyframeSpeedAsync,
    ["paper"] = PaperBenchmark.RunAsync,
    ["study"] = StudyBenchmark.RunAsync,
    ["ranking"] = StudyBenchmark.RankingAsync,
    ["imm"] = ImmBenchmark.RunAsync,
    ["imm-speed"] = ImmBenchmark.SpeedAsync,
    ["explore"] = ExploreBenchmark.OfficeAsync,
    ["explore-large"] = ExploreBenchmark.LargeAsync,
    ["explore-images"] = ExploreBenchmark.ImagesAsync,
};
if (args.Except(all.Keys).FirstOrDefault() is { } unknown)
{
    Console.Error.WriteLine($"error: no benchmark named \"{unknown}\". Choose from: {string.Join(", ", all.Keys)}.");
    return 2;
}

Console.WriteLine(
    $"{Environment.ProcessorCount} cores, {RuntimeInformation.ProcessArchitecture}, {RuntimeInformation.FrameworkDescription}"
);
var missed = 0;
foreach (var name in args.Length > 0 ? args : [.. all.Keys])
{
    Console.WriteLine($"\n{name}");
    using var bench = new Bench();
    await all[name](bench);
    missed += bench.Missed;
}

Console.WriteLine($"\n{missed} targets missed");
return missed > 0 ? 1 : 0;
