using System.Runtime.InteropServices;
using VslamEval.Benchmarks.Evaluation;
using VslamEval.Benchmarks.Fuzzing;
using VslamEval.Benchmarks.Harness;
using VslamEval.Benchmarks.Numerics;
using VslamEval.Benchmarks.Papers;
using VslamEval.Benchmarks.Rendering;
using VslamEval.Benchmarks.Systems;

Dictionary<string, Func<Bench, Task>> benchmarks = new()
{
    ["render"] = RenderBenchmark.RunAsync,
    ["parse"] = SceneBenchmark.ParseAsync,
    ["depth"] = SceneBenchmark.DepthAsync,
    ["sensor"] = SensorBenchmark.RunAsync,
    ["examples"] = ExampleBenchmark.RunAsync,
    ["evaluate"] = EvaluateBenchmark.RunAsync,
    ["confirm"] = ConfirmBenchmark.RunAsync,
    ["score"] = ScoreBenchmark.RunAsync,
    ["fuzz"] = FuzzBenchmark.RunAsync,
    ["kernels"] = KernelBenchmark.RunAsync,
    ["cholesky"] = CholeskyBenchmark.RunAsync,
    ["ceres"] = CeresBenchmark.RunAsync,
    ["large"] = LargeProblemBenchmark.RunAsync,
    ["accuracy"] = AccuracyBenchmark.RunAsync,
    ["speed"] = SpeedBenchmark.StereoEkfAsync,
    ["keyframes"] = SpeedBenchmark.KeyframeBaAsync,
    ["paper"] = FunkePietzschBenchmark.RunAsync,
    ["study"] = StudyBenchmark.RunAsync,
    ["ranking"] = RankingBenchmark.RunAsync,
    ["imm"] = ImmBenchmark.RunAsync,
    ["imm-speed"] = SpeedBenchmark.MonocularEkfsAsync,
    ["explore"] = ExploreBenchmark.OfficeAsync,
    ["explore-large"] = ExploreBenchmark.LargeAsync,
    ["explore-images"] = ExploreBenchmark.ImagesAsync,
};

var unknown = args.Except(benchmarks.Keys).FirstOrDefault();
if (unknown is not null)
{
    var known = string.Join(", ", benchmarks.Keys);
    Console.Error.WriteLine($"error: no benchmark named \"{unknown}\". Choose from: {known}.");
    return 2;
}

var platform = $"{RuntimeInformation.ProcessArchitecture}, {RuntimeInformation.FrameworkDescription}";
Console.WriteLine($"{Environment.ProcessorCount} cores, {platform}");

var tally = new Tally();
var chosen = args.Length > 0 ? args : [.. benchmarks.Keys];
foreach (var name in chosen)
{
    Console.WriteLine($"\n{name}");
    using var bench = new Bench(tally);
    await benchmarks[name](bench);
}

Console.WriteLine($"\n{tally.Verdict}");
return tally.IsSuccess ? 0 : 1;
