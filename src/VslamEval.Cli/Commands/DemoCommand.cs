using System.CommandLine;
using VslamEval.Rendering;

namespace VslamEval.Cli;

internal static class DemoCommand
{
    public static Command Create()
    {
        var output = new Option<string>("--out")
        {
            Description = "The folder for the sequence, the logs and their comparison",
            HelpName = "DIR",
            DefaultValueFactory = _ => "demo",
        };
        var command = new Command(
            "demo",
            "Render the first two seconds of the cube loop, run keyframe-ba and stereo-ekf on them, and compare the two"
        )
        {
            output,
        };
        command.SetAction(
            async (parsed, cancellation) =>
            {
                string Within(string name) => Path.Combine(parsed.GetRequiredValue(output), name);
                var (sequence, logs) = (Within("sequence"), new List<string>());
                var repository = new Repository([Repository.Bundled]);
                var setup = Setup.Load(repository.Find(ItemKind.Setup, "cube-loop"), repository);
                Terminal.Note($"$ vslameval render cube-loop --frames 0:60 --out {sequence}");
                Terminal.Note(
                    RenderCommand.Describe(
                        await RenderCommand.RenderAsync(setup, new(sequence) { EndFrame = 60 }, cancellation)
                    )
                );
                foreach (var system in (string[])["keyframe-ba", "stereo-ekf"])
                {
                    logs.Add(Within(system));
                    Terminal.Note($"$ vslameval run {sequence} --system {system} --noise 2 --out {logs[^1]}");
                    Terminal.Note(
                        (
                            await RunCommand.RunAsync(
                                new(sequence) { System = system, Noise = 2 },
                                logs[^1],
                                cancellation
                            )
                        ).Text
                    );
                }

                Terminal.Note($"$ vslameval compare {string.Join(' ', logs)} --out {Within("comparison")}");
                await CompareCommand.CompareAsync(
                    parsed,
                    "Bundle adjustment and the EKF",
                    logs,
                    new(),
                    Within("comparison"),
                    cancellation
                );
            }
        );
        return command;
    }
}
