using CliWrap;
using VslamEval.Processes;
using VslamEval.Rendering;

namespace VslamEval.Evaluation;

/// <summary>
/// A step that is a command. It starts in an empty folder with copies of the files that it needs, under their own names,
/// so it cannot read what it has not declared, nor spoil what others read.
/// </summary>
internal sealed record ScriptStep(
    string Name,
    IReadOnlyList<string> Needs,
    IReadOnlyList<string> Produces,
    CommandLine Command
) : IEvaluationStep
{
    public static ScriptStep Read(Element root)
    {
        root.Allow(["version", "name", "description", "assembly"], ["needs", "produces", "command"]);
        List<string> Files(string kind) =>
            [.. root.ChildrenNamed(kind).Select(element => element.Allow(["file"]).Text("file"))];
        return new(root.Text("name"), Files("needs"), Files("produces"), new(root.RequiredChild("command")));
    }

    public async Task RunAsync(StepContext context, CancellationToken cancellationToken)
    {
        var variables = new Dictionary<string, string?>();
        foreach (var name in context.Inputs)
        {
            if (name is StepContext.Log or StepContext.SequenceSource)
            {
                variables[$"VSLAMEVAL_{name.ToUpperInvariant()}"] = Path.GetFullPath(
                    name == StepContext.Log
                        ? Path.GetDirectoryName(Path.GetFullPath(context.Input(name)))!
                        : context.Input(name)
                );
                continue;
            }

            Paths.CreateParent(Path.Combine(context.DraftFolder, name));
            File.Copy(context.Input(name), Path.Combine(context.DraftFolder, name));
        }

        foreach (var name in Produces)
        {
            Paths.CreateParent(Path.Combine(context.DraftFolder, name));
        }

        var output = new RecentLines(15);
        var lines = PipeTarget.ToDelegate(output.Add, TextFile.Utf8);
        var result = await ChildProcess
            .Wrap(Command.Program, Command.Arguments, context.DraftFolder)
            .WithEnvironmentVariables(variables)
            .WithStandardOutputPipe(lines)
            .WithStandardErrorPipe(lines)
            .ExecuteAsync(cancellationToken);
        if (result.ExitCode != 0)
        {
            throw new ToolException(
                $"{Path.GetFileName(Command.Program)} ended with exit code {result.ExitCode}.{string.Concat(output.Lines.Select(line => "\n  " + line))}"
            );
        }
    }
}
