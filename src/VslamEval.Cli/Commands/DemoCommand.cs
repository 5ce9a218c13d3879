using System.CommandLine;
using VslamEval.Cli.Options;
using VslamEval.Cli.Printing;
using VslamEval.Experiments.Runs;
using VslamEval.Files;
using VslamEval.Rendering.Sequences;
using VslamEval.Rendering.Setups;

namespace VslamEval.Cli.Commands;

/// <summary>
/// <c>vslameval demo</c>: goes once through render, run and compare. Before each step it prints the command that does
/// the same, so that a new user learns them.
/// </summary>
internal static class DemoCommand
{
    private const string SetupName = "cube-loop";
    private const int FrameCount = 60;
    private const double NoiseGreyLevels = 2;
    private const string Title = "Bundle adjustment and the EKF";

    private static readonly string[] Systems = ["keyframe-ba", "stereo-ekf"];

    private static readonly Option<string> OutOption = new("--out")
    {
        Description = "The folder for the sequence, the logs and their comparison",
        HelpName = "DIR",
        DefaultValueFactory = _ => "demo",
    };

    public static Command Create()
    {
        var command = new Command(
            "demo",
            "Render the first two seconds of the cube loop, run keyframe-ba and stereo-ekf on them, and compare the two"
        )
        {
            OutOption,
        };
        command.SetAction(ExecuteAsync);
        return command;
    }

    private static async Task ExecuteAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var folder = parsed.GetRequiredValue(OutOption);
        var sequence = Path.Combine(folder, "sequence");
        await RenderAsync(sequence, cancellation);

        var logs = new List<string>();
        foreach (var system in Systems)
        {
            var log = Path.Combine(folder, system);
            await RunAsync(system, sequence, log, cancellation);
            logs.Add(log);
        }

        var comparison = Path.Combine(folder, "comparison");
        Terminal.Note($"$ vslameval compare {string.Join(' ', logs)} --out {comparison}");
        await CompareCommand.CompareAsync(parsed, Title, logs, ComparisonRequest.Default, comparison, cancellation);
    }

    private static async Task RenderAsync(string sequence, CancellationToken cancellation)
    {
        // Only the bundled repository is searched, so that a user's own setup of that name cannot change the demo.
        var repository = new Repository([Repository.Bundled]);
        var setup = Setup.Load(repository.Find(ItemKind.Setup, SetupName), repository);

        Terminal.Note($"$ vslameval render {SetupName} --frames 0:{FrameCount} --out {sequence}");
        var request = new RenderRequest(sequence) { EndFrame = FrameCount };
        var result = await RenderCommand.RenderAsync(setup, request, cancellation);
        Terminal.Note(RenderCommand.Describe(result));
    }

    private static async Task RunAsync(string system, string sequence, string log, CancellationToken cancellation)
    {
        Terminal.Note($"$ vslameval run {sequence} --system {system} --noise {NoiseGreyLevels} --out {log}");
        var experiment = new Experiment(sequence) { System = system, Noise = NoiseGreyLevels };
        if (FinishedRun.IsIn(log, experiment))
        {
            Terminal.Note($"{log}: kept from an earlier demo");
            return;
        }

        var result = await RunCommand.RunBundledAsync(experiment, log, cancellation);
        Terminal.Note(RunCommand.Describe(result, log));
    }
}
