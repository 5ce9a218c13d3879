using System.CommandLine;
using System.Diagnostics;
using System.Text.Json;
using VslamEval.Cli.Options;
using VslamEval.Cli.Printing;
using VslamEval.Datasets.Bundles;
using VslamEval.Files;
using VslamEval.Numerics.Bundles;
using VslamEval.Numerics.Cameras;

namespace VslamEval.Cli.Commands;

/// <summary>The command <c>adjust</c>, which solves a file of Bundle Adjustment in the Large (BAL).</summary>
internal sealed class AdjustCommand
{
    private const string SolutionFile = "adjusted.txt";
    private const string PointCloudFile = "adjusted.ply";

    private const int DefaultIterations = 100;
    private const int MaxIterations = 1_000_000;

    // These are in pixels.
    private const double DefaultLossScale = 1;
    private const double MinLossScale = 1e-6;
    private const double MaxLossScale = 1e6;

    private readonly Argument<string> _problem = new("PROBLEM")
    {
        Description = "A file in the format of Bundle Adjustment in the Large, or Bundler's bundle.out",
    };

    private readonly Option<string> _output = new("--out")
    {
        Description = $"A folder for the result, as {SolutionFile} and {PointCloudFile}",
        HelpName = "DIR",
    };

    private readonly Option<string> _iterations = new("--iterations")
    {
        Description = "The largest number of iterations [default: 100]",
        HelpName = "N",
    };

    private readonly Option<string> _loss = new("--loss")
    {
        Description = "The loss function: squared, huber or cauchy [default: squared]",
        HelpName = "KIND",
    };

    private readonly Option<string> _lossScale = new("--loss-scale")
    {
        Description = "The residual in pixels beyond which a robust loss is no longer quadratic [default: 1]",
        HelpName = "PX",
    };

    private readonly Option<int?> _jobs = new("--jobs")
    {
        Description = "The number of threads; the result does not depend on it [default: one per core]",
        HelpName = "N",
    };

    private readonly BalConventionOptions _convention = new();

    public static Command Create() => new AdjustCommand().Define();

    /// <summary>The problem shares the file's array of points, so solving it moves the file's points too.</summary>
    public static BundleProblem<BalCamera> ToProblem(BalFile file)
    {
        var cameras = Array.ConvertAll(file.Cameras, numbers => BalCamera.FromNumbers(numbers));
        var observations = Array.ConvertAll(file.Observations, row => new BundleObservation(
            row.Camera,
            row.Point,
            row.U,
            row.V
        ));
        return new BundleProblem<BalCamera>(cameras, file.Points, observations);
    }

    private Command Define()
    {
        var command = new Command("adjust", "Solve a bundle adjustment problem")
        {
            _problem,
            _output,
            _iterations,
            _loss,
            _lossScale,
            _jobs,
        }.With(_convention.All);
        command.SetAction(RunAsync);
        return command;
    }

    private Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var options = ReadOptions(parsed);
        var path = parsed.GetRequiredValue(_problem);
        var convention = _convention.Read(parsed);
        var given = BalFile.Load(path);
        var conventionWarning = BalConventionCheck.Run(given, convention);
        var file = convention.ToStandard(given);
        var problem = ToProblem(file);

        var clock = Stopwatch.StartNew();
        using var progress = new ProgressLine("adjusting", "iterations at most");
        var summary = problem.Solve(WithProgress(options, progress, cancellation));
        var seconds = clock.Elapsed.TotalSeconds;

        cancellation.ThrowIfCancellationRequested();
        if (summary.Termination == Termination.NotFinite)
        {
            throw new Place(path).Error(
                "the cost of this problem is not finite. "
                    + "Look for a point at a camera's centre or right beside it, or a wild number."
            );
        }

        var solution = file with { Cameras = Array.ConvertAll(problem.Cameras, camera => camera.ToNumbers()) };
        if (parsed.GetValue(_output) is { } folder)
        {
            Save(solution, folder);
        }

        var warnings = SolutionWarnings.Of(solution, summary.BehindCamera, summary.UnderdeterminedPoints);
        Print(parsed, summary, seconds, conventionWarning is null ? warnings : [conventionWarning, .. warnings]);
        return Task.CompletedTask;
    }

    private BundleOptions ReadOptions(ParseResult parsed)
    {
        var lossKind = Arguments.Choice<LossKind>(parsed, _loss) ?? LossKind.Squared;
        var lossScale = Arguments.Real(parsed, _lossScale, new Bounds(MinLossScale, MaxLossScale)) ?? DefaultLossScale;
        return new BundleOptions
        {
            Loss = new Loss(lossKind, lossScale),
            MaxIterations = Arguments.Integer(parsed, _iterations, 0, MaxIterations) ?? DefaultIterations,
            Threads = Arguments.Jobs(parsed, _jobs) ?? Environment.ProcessorCount,
        };
    }

    /// <summary>Makes the solver report each iteration, and stop when the user interrupts it.</summary>
    private static BundleOptions WithProgress(
        BundleOptions options,
        ProgressLine progress,
        CancellationToken cancellation
    )
    {
        bool ReportAndContinue(int iteration, double cost)
        {
            progress.Report(iteration, options.MaxIterations);
            return !cancellation.IsCancellationRequested;
        }

        return options with
        {
            Continue = ReportAndContinue,
        };
    }

    private static void Save(BalFile solution, string folder)
    {
        using var output = new OutputFolder(folder);
        solution.Save(output[SolutionFile]);

        var registered = Array.FindAll(solution.Cameras, camera => BalFile.FocalLength(camera) != 0);
        var cameraCentres = Array.ConvertAll(registered, camera =>
            BalFile.CameraFromWorld(camera).Inverse().Translation
        );
        solution.SavePly(output[PointCloudFile], cameraCentres);
        var setAside = output.Publish(SolutionFile);
        Terminal.Warn(setAside);
    }

    private static void Print(ParseResult parsed, BundleSummary summary, double seconds, List<Warning> warnings)
    {
        Terminal.Warn(warnings);

        var termination = JsonNamingPolicy.KebabCaseLower.ConvertName(summary.Termination.ToString());
        var result = new AdjustResult(
            summary.InitialCost,
            summary.FinalCost,
            summary.Iterations,
            seconds,
            termination,
            warnings
        );
        var text =
            $"cost {summary.InitialCost:0.000000e0} to {summary.FinalCost:0.000000e0} "
            + $"in {summary.Iterations} iterations and {seconds:F2} s: {termination}";
        Terminal.Result(parsed, result, text);
    }

    /// <summary>What <c>--json</c> prints. The seconds are the solver's, without reading and writing files.</summary>
    private sealed record AdjustResult(
        double InitialCost,
        double FinalCost,
        int Iterations,
        double Seconds,
        string Termination,
        IReadOnlyList<Warning> Warnings
    );
}
