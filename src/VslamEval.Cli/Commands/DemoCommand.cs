using System.CommandLine;
using VslamEval.Rendering;

namespace VslamEval.Cli;

internal static class DemoCommand
{
    public static Command Create()
    {
        var output = new Option<string>("--out") { Description = "The folder for the sequence and the log", HelpName = "DIR", DefaultValueFactory = _ => "demo" };
        var command = new Command("demo", "Render the first two seconds of the cube loop, run stereo-ekf on them, and evaluate it") { output };
        command.SetAction(async (parsed, cancellation) =>
        {
            var (sequence, log) = (Path.Combine(parsed.GetRequiredValue(output), "sequence"), Path.Combine(parsed.GetRequiredValue(output), "stereo-ekf"));
            var repository = new Repository([Repository.Bundled]);
            var setup = Setup.Load(repository.Find(ItemKind.Setup, "cube-loop"), repository);
            Terminal.Note($"$ vslameval render cube-loop --frames 0:60 --out {sequence}");
            Terminal.Note(RenderCommand.Describe(await RenderCommand.RenderAsync(setup, new(sequence) { EndFrame = 60 }, cancellation)));
            Terminal.Note($"$ vslameval run {sequence} --system stereo-ekf --noise 2 --out {log}");
            Terminal.Note((await RunCommand.RunAsync(new(sequence) { System = "stereo-ekf", Noise = 2 }, log, cancellation)).Text);
            Terminal.Note($"$ vslameval evaluate {log}");
            await EvaluateCommand.EvaluateAsync(parsed, log, new(), cancellation);
        });
        return command;
    }
}
