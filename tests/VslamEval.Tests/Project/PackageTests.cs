using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using VslamEval.Files;

namespace VslamEval.Tests.Project;

/// <summary>The two packages, used outside the checkout as the manual says.</summary>
public sealed partial class PackageTests : IDisposable
{
    // What the README's example takes for granted: the user's own system.
    private const string MySlam = """
        using VslamEval;
        class MySlam(Camera camera, int features)
        {
            public (Pose? Pose, Feature[] NewFeatures, Measurement[] Matches, Landmark[] Map) Track(
                double seconds, byte[] left, byte[]? right) =>
                (new(Rotation.Identity, new(seconds, seconds * seconds, 0)),
                 seconds == 0 ? [new(features, new(camera.Cx, camera.Cy))] : [],
                 seconds > 0 ? [new(features, new(camera.Cx, camera.Cy), null)] : [],
                 [new(features, Vector3d.UnitZ, null)]);
        }
        """;

    private readonly Sandbox _box = new();

    [Fact]
    [Trait("Category", LongTests.Category)]
    public async Task The_installed_tool_runs_its_starter_and_the_manuals_programs_compile_against_the_library()
    {
        await PackAndInstallAsync();
        await CheckStarterAsync();
        await CheckManualsProgramsAsync();
    }

    public void Dispose() => _box.Dispose();

    [GeneratedRegex("```csharp\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex CodeBlock();

    private async Task PackAndInstallAsync()
    {
        var configuration = new DirectoryInfo(AppContext.BaseDirectory).Name == "release" ? "Release" : "Debug";
        var solution = Path.Combine(Sandbox.Checkout, "VslamEval.sln");
        await DotnetAsync(
            "pack",
            solution,
            "--no-build",
            "--configuration",
            configuration,
            "--output",
            "packages",
            "--disable-build-servers"
        );

        string[] expected = [$"VslamEval.Core.{Product.Version}.nupkg", $"vslameval.{Product.Version}.nupkg"];
        Assert.Equal(expected, Paths.FilesBelow(_box["packages"]));

        await DotnetAsync("tool", "install", "vslameval", "--tool-path", "bin", "--source", "packages");
    }

    /// <summary>Follows the README's "Your own scene".</summary>
    private async Task CheckStarterAsync()
    {
        await InstalledToolAsync("init", ".");
        await InstalledToolAsync("render", "setup.xml", "--frames", "0:10");
        await InstalledToolAsync("run", "experiment.xml", "--out", "log");
        var summary = JsonNode.Parse(await InstalledToolAsync("evaluate", "log", "--plots", "pdf", "--json"))!;

        Assert.StartsWith("%PDF", _box.Read("log/evaluation/plots/trajectory.pdf"));
        Assert.Equal(10, summary.Number("trajectory.pairs"));
        Assert.Equal(1, summary.Number("trajectory.coverage"));
        Assert.InRange(summary.Number("trajectory.ate.rmse"), 0, 0.005);
        Assert.InRange(summary.Number("measurements.error.median"), 0, 0.3);
    }

    /// <summary>Runs the README's system on the starter, and evaluates its log with the manual's own step.</summary>
    private async Task CheckManualsProgramsAsync()
    {
        _box.Write("adapter/MySlam.cs", MySlam);
        await BuildFirstExampleAsync("README.md", project: "adapter", outputType: "Exe");
        await InstalledToolAsync(
            "run",
            "experiment.xml",
            "--out",
            "logs/mine",
            "--",
            "dotnet",
            "adapter/out/adapter.dll"
        );

        await BuildFirstExampleAsync("docs/steps.md", project: "MySteps", outputType: "Library");
        _box.Write("MySteps/mine.step.xml", "<step assembly=\"out/MySteps.dll\"/>");
        var output = await InstalledToolAsync("evaluate", "logs/mine", "--steps", "MySteps", "--json");
        var summary = JsonNode.Parse(output)!;

        Assert.Equal(10, summary.Number("trajectory.pairs"));
        Assert.Equal(9, summary.Number("measurements.count"));
        Assert.Equal(9, summary.Number("steps.tracks.longest"));
    }

    /// <summary>Compiles the first C# block of a page, as it stands, against the packed library.</summary>
    private async Task BuildFirstExampleAsync(string page, string project, string outputType)
    {
        var markdown = await File.ReadAllTextAsync(Path.Combine(Sandbox.Checkout, page));
        _box.Write($"{project}/Example.cs", CodeBlock().Match(markdown).Groups[1].Value);
        _box.Write(
            $"{project}/{project}.csproj",
            $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <OutputType>{outputType}</OutputType>
                <TargetFramework>net10.0</TargetFramework>
                <ImplicitUsings>enable</ImplicitUsings>
                <Nullable>enable</Nullable>
                <TreatWarningsAsErrors>true</TreatWarningsAsErrors>
                <NuGetAudit>false</NuGetAudit>
                <RestorePackagesPath>../restored</RestorePackagesPath>
              </PropertyGroup>
              <ItemGroup>
                <PackageReference Include="VslamEval.Core" Version="{Product.Version}"/>
              </ItemGroup>
            </Project>
            """
        );

        // The library's own dependencies come from what the build has already fetched.
        var labelledFolder = await DotnetAsync("nuget", "locals", "global-packages", "--list");
        var fetchedPackages = labelledFolder.Split(':', 2)[1].Trim();
        await DotnetAsync(
            "build",
            project,
            "--output",
            $"{project}/out",
            "--source",
            _box["packages"],
            "--source",
            fetchedPackages,
            "--disable-build-servers"
        );
    }

    /// <summary>The locale is one with a decimal comma, which must change nothing.</summary>
    private Task<string> InstalledToolAsync(params string[] arguments)
    {
        return _box.Command(_box["bin/vslameval"], arguments)
            .WithEnvironmentVariables(variables =>
                variables.Set("DOTNET_ROOT", Peers.DotnetRoot).Set("LC_ALL", "de_DE.UTF-8")
            )
            .OutputAsync();
    }

    private Task<string> DotnetAsync(params string[] arguments) => _box.Command("dotnet", arguments).OutputAsync();
}
