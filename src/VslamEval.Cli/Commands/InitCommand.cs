using System.CommandLine;
using VslamEval.Cli.Printing;
using VslamEval.Files;
using VslamEval.Rendering.Starters;

namespace VslamEval.Cli.Commands;

/// <summary><c>vslameval init</c>: writes a scene, a setup and an experiment to start from.</summary>
internal sealed class InitCommand
{
    private readonly Argument<string?> _folder = new("DIR")
    {
        Description = "A folder, which is made if it is missing [default with --scene: this one]",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Option<string> _scene = new("--scene")
    {
        Description = "A POV-Ray file of yours, whose own camera the setup starts from",
        HelpName = "FILE",
    };

    public static Command Create() => new InitCommand().Define();

    private Command Define()
    {
        var command = new Command("init", "Write a starter scene, setup and experiment to edit")
        {
            _folder,
            _scene,
            RenderCommand.TrustOption,
        };
        command.SetAction(RunAsync);
        return command;
    }

    private async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var ownScene = parsed.GetValue(_scene);
        var namedFolder = parsed.GetValue(_folder);
        if (namedFolder is null && ownScene is null)
        {
            throw new InputException("init needs a folder. Name one, as in `vslameval init mine`.");
        }

        var folder = namedFolder ?? ".";
        var isTrusted = parsed.GetValue(RenderCommand.TrustOption);
        var starter = await StarterFolder.WriteAsync(folder, ownScene, isTrusted, cancellation);

        var paths = starter.Names.Select(name => Path.GetFullPath(Path.Combine(folder, name))).ToList();
        Terminal.Warn(starter.Warnings);
        Terminal.Result(parsed, new InitOutput(paths, starter.Warnings), NextSteps(starter, folder, isTrusted));
    }

    private static string NextSteps(StarterFiles starter, string folder, bool isTrusted)
    {
        var trust = isTrusted ? " --trust-scene" : "";
        return $"""
            Wrote {string.Join(", ", starter.Names)} in {folder}. From there:
              vslameval render setup.xml{trust} --preview
              vslameval render setup.xml{trust}
              vslameval run experiment.xml --out log
              vslameval evaluate log
            """;
    }

    /// <summary>What <c>--json</c> prints.</summary>
    private sealed record InitOutput(IReadOnlyList<string> Files, IReadOnlyList<Warning> Warnings);
}
