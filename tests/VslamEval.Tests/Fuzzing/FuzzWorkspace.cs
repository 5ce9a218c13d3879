using System.CommandLine;
using System.CommandLine.Invocation;
using VslamEval.Files;

namespace VslamEval.Tests.Fuzzing;

/// <summary>
/// A scratch folder with a valid file for each <see cref="FuzzTarget"/>, in which commands run in this process.
/// </summary>
internal sealed class FuzzWorkspace : IDisposable
{
    private static readonly string Checkout = Path.GetFullPath(Path.Combine(AppContext.BaseDirectory, "../../../.."));

    private readonly string _root = Directory.CreateTempSubdirectory("vslameval-fuzz-").FullName;
    private readonly RootCommand _commands = VslamEval.Cli.Program.CreateCommands();

    private FuzzWorkspace() { }

    /// <summary>The path of a file or folder in the workspace.</summary>
    public string this[string name] => Path.Combine(_root, name);

    public static async Task<FuzzWorkspace> CreateAsync()
    {
        var workspace = new FuzzWorkspace();
        workspace.Copy("tests/fixtures/cases", to: "");
        workspace.Copy("tests/fixtures/v1", to: "v1");
        workspace.Copy("scripts/steps", to: "steps");
        workspace.Copy("repository/scenes/room", to: "room");
        await FuzzSeeds.WriteAsync(workspace);
        return workspace;
    }

    public void Write(string name, string text) => Write(name, TextFile.Utf8.GetBytes(text));

    public void Write(string name, byte[] bytes)
    {
        Paths.CreateParent(this[name]);
        File.WriteAllBytes(this[name], bytes);
    }

    /// <summary>Runs a command without printing, and throws what the tool would turn into its exit code.</summary>
    /// <param name="commandLine">
    /// The arguments, set apart by spaces. One that starts with ./ lies in the workspace, and OUT is a new folder.
    /// </param>
    /// <param name="file">What the arguments FILE and TEXT stand for: its path, and its content.</param>
    public async Task RunAsync(string commandLine, string file = "")
    {
        var arguments = Array.ConvertAll(commandLine.Split(' '), word => word switch
            {
                "OUT" => this["out"],
                "FILE" => this[file],

                // No argument of a process can hold a zero.
                "TEXT" => File.ReadAllText(this[file]).Replace('\0', ' '),
                ['.', '/', .. var name] => this[name],
                _ => word,
            });
        var parsed = VslamEval.Cli.Program.Parse(_commands, arguments);
        if (parsed.Action is ParseErrorAction)
        {
            throw new InputException(parsed.Errors[0].Message);
        }

        var output = Console.Out;
        var error = Console.Error;
        Console.SetOut(TextWriter.Null);
        Console.SetError(TextWriter.Null);
        try
        {
            var running = new InvocationConfiguration
            {
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = null,
            };
            await parsed.InvokeAsync(running);
        }
        finally
        {
            Console.SetOut(output);
            Console.SetError(error);
        }
    }

    public void ClearOutput()
    {
        if (Directory.Exists(this["out"]))
        {
            Directory.Delete(this["out"], recursive: true);
        }
    }

    public void Dispose() => Directory.Delete(_root, recursive: true);

    private void Copy(string folder, string to)
    {
        var source = Path.Combine(Checkout, folder);
        foreach (var file in Paths.FilesBelow(source))
        {
            Write(Path.Combine(to, file), File.ReadAllBytes(Path.Combine(source, file)));
        }
    }
}
