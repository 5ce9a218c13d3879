using CliWrap;
using CliWrap.Buffered;

namespace VslamEval.Tests;

/// <summary>A scratch folder outside the checkout. Its name has a space and an accent, as users' folders do.</summary>
public sealed class Sandbox : IDisposable
{
    public static string Checkout { get; } = Path.GetFullPath(Path.Combine(AppContext.BaseDirectory, "../../../.."));

    public string Root { get; } = Paths.Real(Directory.CreateTempSubdirectory("vslameval tést ").FullName);

    public string this[string name] => Path.Combine(Root, name);

    public string Write(string name, string text)
    {
        Paths.CreateParent(this[name]);
        File.WriteAllText(this[name], text);
        return this[name];
    }

    public string Read(string name) => File.ReadAllText(this[name]);

    public Command Command(string program, params string[] arguments) =>
        CliWrap
            .Cli.Wrap(program)
            .WithArguments(arguments)
            .WithWorkingDirectory(Root)
            .WithValidation(CommandResultValidation.None);

    /// <summary>The real executable, started here.</summary>
    public Command Tool(params string[] arguments) =>
        Command("dotnet", [Path.Combine(AppContext.BaseDirectory, "vslameval.dll"), .. arguments]);

    /// <summary>The result of a command that must succeed.</summary>
    public async Task<System.Text.Json.Nodes.JsonNode> JsonAsync(params string[] arguments) =>
        System.Text.Json.Nodes.JsonNode.Parse(await Tool(["--json", .. arguments]).OutputAsync())!;

    public void Dispose() => Directory.Delete(Root, recursive: true);
}

internal static class Commands
{
    public static async Task<BufferedCommandResult> EndsWithAsync(this Command command, int exitCode)
    {
        var result = await command.ExecuteBufferedAsync();
        Assert.True(
            result.ExitCode == exitCode,
            $"{command} ended with {result.ExitCode}:\n{result.StandardOutput}{result.StandardError}"
        );
        return result;
    }

    public static async Task<string> OutputAsync(this Command command) =>
        (await command.EndsWithAsync(0)).StandardOutput;
}
