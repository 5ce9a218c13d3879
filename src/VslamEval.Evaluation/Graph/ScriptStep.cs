using CliWrap;
using VslamEval.Files;
using VslamEval.Files.Xml;
using VslamEval.Processes;

namespace VslamEval.Evaluation.Graph;

/// <summary>
/// A step that is a command. It starts in an empty folder with copies of the files that it needs, under their own
/// names, so it cannot read what it has not declared, nor spoil what others read.
/// </summary>
internal sealed record ScriptStep(
    string Name,
    IReadOnlyList<string> Needs,
    IReadOnlyList<string> Produces,
    UserCommand Command
) : IEvaluationStep
{
    /// <summary>How many of the last lines that a failed command printed are shown in its error.</summary>
    private const int OutputLinesShown = 15;

    public static ScriptStep Read(Element manifest)
    {
        manifest.Allow(["version", "name", "description", "assembly"], ["needs", "produces", "command"]);
        return new ScriptStep(
            Name: manifest.Text("name"),
            Needs: ReadFileNames(manifest, "needs"),
            Produces: ReadFileNames(manifest, "produces"),
            Command: new UserCommand(manifest.RequiredChild("command"))
        );
    }

    public async Task RunAsync(StepContext context, CancellationToken cancellationToken)
    {
        PrepareFolder(context);

        var output = new RecentLines(OutputLinesShown);
        var toOutput = OutputLines.To(output.Add);
        using var killSwitch = new KillSwitch(cancellationToken);
        var result = await ChildProcess
            .Wrap(Command.Program, Command.Arguments, context.DraftFolder)
            .WithEnvironmentVariables(SourceVariables(context))
            .WithStandardOutputPipe(toOutput)
            .WithStandardErrorPipe(toOutput)
            .ExecuteAsync(killSwitch.Token);

        if (result.ExitCode != 0)
        {
            var program = Path.GetFileName(Command.Program);
            var lastLines = string.Concat(output.Lines.Select(line => "\n  " + line));
            throw new ToolException($"{program} ended with exit code {result.ExitCode}.{lastLines}");
        }
    }

    private static List<string> ReadFileNames(Element manifest, string elementName) =>
        [.. manifest.ChildrenNamed(elementName).Select(element => element.Allow(["file"]).Text("file"))];

    /// <summary>The log and the sequence are not copied. A command that needs them is told where they are.</summary>
    private static Dictionary<string, string?> SourceVariables(StepContext context)
    {
        var variables = new Dictionary<string, string?>();
        if (context.Inputs.Contains(StepContext.Log))
        {
            var logFile = Path.GetFullPath(context.Input(StepContext.Log));
            variables["VSLAMEVAL_LOG"] = Path.GetDirectoryName(logFile);
        }

        if (context.Inputs.Contains(StepContext.SequenceSource))
        {
            variables["VSLAMEVAL_SEQUENCE"] = Path.GetFullPath(context.Input(StepContext.SequenceSource));
        }

        return variables;
    }

    /// <summary>Copies the files that the command needs, and creates the folders of those that it produces.</summary>
    private void PrepareFolder(StepContext context)
    {
        foreach (var file in context.Inputs.Except([StepContext.Log, StepContext.SequenceSource]))
        {
            var copy = Path.Combine(context.DraftFolder, file);
            Paths.CreateParent(copy);
            File.Copy(context.Input(file), copy);
        }

        foreach (var file in Produces)
        {
            Paths.CreateParent(Path.Combine(context.DraftFolder, file));
        }
    }
}
