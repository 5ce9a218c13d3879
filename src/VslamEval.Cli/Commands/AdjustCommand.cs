using System.CommandLine;
using System.Diagnostics;
using System.Text.Json;
using System.Text.Json.Nodes;
using VslamEval.Datasets;
using VslamEval.Numerics;

namespace VslamEval.Cli;

internal static class AdjustCommand
{
    private const string Solved = "adjusted.txt";

    public static Command Create()
    {
        var source = new Argument<string>("PROBLEM")
        {
            Description = "A file in the format of Bundle Adjustment in the Large",
        };
        var output = new Option<string>("--out")
        {
            Description = $"A folder for the result, as {Solved} and adjusted.ply",
            HelpName = "DIR",
        };
        var iterations = new Option<string>("--iterations")
        {
            Description = "The most steps [default: 100]",
            HelpName = "N",
        };
        var loss = new Option<string>("--loss")
        {
            Description = "squared, huber or cauchy [default: squared]",
            HelpName = "KIND",
        };
        var lossScale = new Option<string>("--loss-scale")
        {
            Description = "The residual in pixels at which a robust loss gives way [default: 1]",
            HelpName = "PX",
        };
        var jobs = new Option<int?>("--jobs")
        {
            Description = "Threads; the result does not depend on them [default: one a core]",
            HelpName = "N",
        };
        var command = new Command("adjust", "Solve a bundle adjustment problem")
        {
            source,
            output,
            iterations,
            loss,
            lossScale,
            jobs,
        };
        command.SetAction(
            (parsed, cancellation) =>
            {
                var options = new BundleOptions
                {
                    Loss = new(
                        Arguments.Choice<LossKind>(parsed, loss) ?? LossKind.Squared,
                        Arguments.Real(parsed, lossScale, new(1e-6, 1e6)) ?? 1
                    ),
                    MaxIterations = Arguments.Integer(parsed, iterations, 0, 1_000_000) ?? 100,
                    Threads = Arguments.Jobs(parsed, jobs) ?? Environment.ProcessorCount,
                };
                var file = BalFile.Load(parsed.GetRequiredValue(source));
                var (problem, clock) = (ToProblem(file), Stopwatch.StartNew());
                using var progress = new ProgressLine("adjusting", "iterations at most");
                var summary = problem.Solve(
                    options with
                    {
                        Continue = (iteration, _) =>
                        {
                            progress.Report(iteration, options.MaxIterations);
                            return !cancellation.IsCancellationRequested;
                        },
                    }
                );
                var seconds = clock.Elapsed.TotalSeconds;
                cancellation.ThrowIfCancellationRequested();
                if (summary.Termination == Termination.NotFinite)
                {
                    throw new Place(parsed.GetRequiredValue(source)).Error(
                        "the cost of this problem is not finite. Look for a point at a camera's centre or right beside it, or a wild number."
                    );
                }

                if (parsed.GetValue(output) is { } folder)
                {
                    using var results = new OutputFolder(folder);
                    file = file with { Cameras = Array.ConvertAll(problem.Cameras, camera => camera.ToNumbers()) };
                    file.Save(results[Solved]);
                    file.SavePly(
                        results["adjusted.ply"],
                        Array.ConvertAll(problem.Cameras, camera => camera.CameraFromWorld.Inverse().Translation)
                    );
                    results.Publish(Solved);
                }

                Show(parsed, summary, seconds);
                return Task.CompletedTask;
            }
        );
        return command;
    }

    /// <summary>The problem shares the file's points.</summary>
    public static BundleProblem<BalCamera> ToProblem(BalFile file) =>
        new(
            Array.ConvertAll(file.Cameras, numbers => BalCamera.FromNumbers(numbers)),
            file.Points,
            Array.ConvertAll(file.Observations, seen => new Sighting(seen.Camera, seen.Point, seen.U, seen.V))
        );

    private static void Show(ParseResult parsed, BundleSummary summary, double seconds)
    {
        var termination = JsonNamingPolicy.KebabCaseLower.ConvertName(summary.Termination.ToString());
        List<Warning> warnings =
        [
            .. summary.BehindCamera > 0
                ? (Warning[])
                    [
                        new(
                            "behind-camera",
                            $"{summary.BehindCamera} observations are of points behind their camera. BAL's cost counts them like any other."
                        ),
                    ]
                : [],
            .. summary.UnderdeterminedPoints > 0
                ? (Warning[])
                    [
                        new(
                            "seen-once",
                            $"{summary.UnderdeterminedPoints} points are seen once, so their depth stays about as it was given."
                        ),
                    ]
                : [],
        ];
        Terminal.Warn(warnings);
        Terminal.Result(
            parsed,
            new JsonObject
            {
                ["initialCost"] = summary.InitialCost,
                ["finalCost"] = summary.FinalCost,
                ["iterations"] = summary.Iterations,
                ["seconds"] = seconds,
                ["termination"] = termination,
                ["warnings"] = Warning.ToJson(warnings),
            },
            $"cost {summary.InitialCost:0.000000e0} to {summary.FinalCost:0.000000e0} in {summary.Iterations} iterations and {seconds:F2} s: {termination}"
        );
    }
}
