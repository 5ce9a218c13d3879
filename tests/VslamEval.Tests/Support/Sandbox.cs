using System.Text.Json.Nodes;
using CliWrap;
using VslamEval.Files;

namespace VslamEval.Tests;

/// <summary>A scratch folder outside the checkout. Its name has a space and an accent, as users' folders do.</summary>
public sealed class Sandbox : IDisposable
{
    /// <summary>The root of the repository. The tests run from its artifacts/bin/PROJECT/CONFIGURATION.</summary>
    public static string Checkout { get; } = Path.GetFullPath(Path.Combine(AppContext.BaseDirectory, "../../../.."));

    public string Root { get; } = Paths.FollowLinks(Directory.CreateTempSubdirectory("vslameval tést ").FullName);

    /// <summary>The path of a file or folder in the sandbox.</summary>
    public string this[string name] => Path.Combine(Root, name);

    /// <summary>Writes a text file, and returns its path.</summary>
    public string Write(string name, string text)
    {
        Paths.CreateParent(this[name]);
        File.WriteAllText(this[name], text);
        return this[name];
    }

    public string Read(string name) => File.ReadAllText(this[name]);

    /// <summary>Copies in all that a folder of <c>tests/fixtures</c> holds, since commands write beside it.</summary>
    public void CopyFixture(string name)
    {
        var fixture = Path.Combine(Checkout, "tests/fixtures", name);
        foreach (var file in Paths.FilesBelow(fixture))
        {
            Paths.CreateParent(this[file]);
            File.WriteAllBytes(this[file], File.ReadAllBytes(Path.Combine(fixture, file)));
        }
    }

    /// <summary>A program that starts in the sandbox. Its exit code is left for the test to check.</summary>
    public Command Command(string program, params string[] arguments) =>
        CliWrap
            .Cli.Wrap(program)
            .WithArguments(arguments)
            .WithWorkingDirectory(Root)
            .WithValidation(CommandResultValidation.None);

    /// <summary>The real executable, started in the sandbox.</summary>
    public Command Tool(params string[] arguments) =>
        Command("dotnet", [Path.Combine(AppContext.BaseDirectory, "vslameval.dll"), .. arguments]);

    /// <summary>Runs a command of the tool that must succeed, and returns its JSON result.</summary>
    public async Task<JsonNode> JsonAsync(params string[] arguments)
    {
        var output = await Tool(["--json", .. arguments]).OutputAsync();
        return JsonNode.Parse(output)!;
    }

    public void Dispose() => Directory.Delete(Root, recursive: true);
}
