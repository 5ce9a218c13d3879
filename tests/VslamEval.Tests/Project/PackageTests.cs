using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace VslamEval.Tests.Project;

/// <summary>The two packages, used outside the checkout as the manual says.</summary>
public sealed partial class PackageTests : IDisposable
{
    private const string Framework =
        "<TargetFramework>net10.0</TargetFramework><ImplicitUsings>enable</ImplicitUsings><NuGetAudit>false</NuGetAudit><RestorePackagesPath>../restored</RestorePackagesPath>";

    // What the README's example takes for granted: the user's own system.
    private const string MySlam = """
        using VslamEval;
        class MySlam(Camera camera, int features)
        {
            public (Pose? Pose, Feature[] NewFeatures, Measurement[] Matches, Landmark[] Map) Track(double seconds, byte[] left, byte[]? right) =>
                (new(Rotation.Identity, new(seconds, seconds * seconds, 0)),
                 seconds == 0 ? [new(features, new(camera.Cx, camera.Cy))] : [],
                 seconds > 0 ? [new(features, new(camera.Cx, camera.Cy), null)] : [],
                 [new(features, Vector3d.UnitZ, null)]);
        }
        """;

    private readonly Sandbox _box = new();

    [Fact]
    public async Task The_installed_tool_runs_its_starter_and_the_manuals_programs_compile_against_the_library()
    {
        var configuration = new DirectoryInfo(AppContext.BaseDirectory).Name == "release" ? "Release" : "Debug";
        await DotnetAsync(
            "pack",
            Path.Combine(Sandbox.Checkout, "VslamEval.sln"),
            "--no-build",
            "--configuration",
            configuration,
            "--output",
            "packages",
            "--disable-build-servers"
        );
        Assert.Equal(
            [$"VslamEval.Core.{Product.Version}.nupkg", $"vslameval.{Product.Version}.nupkg"],
            Paths.FilesBelow(_box["packages"])
        );
        await DotnetAsync("tool", "install", "vslameval", "--tool-path", "bin", "--source", "packages");
        Task<string> ToolAsync(params string[] arguments) =>
            _box.Command(_box["bin/vslameval"], arguments)
                .WithEnvironmentVariables(variables =>
                    variables.Set("DOTNET_ROOT", Peers.DotnetRoot).Set("LC_ALL", "de_DE.UTF-8")
                )
                .OutputAsync();

        await ToolAsync("init", ".");
        await ToolAsync("render", "setup.xml", "--frames", "0:10");
        await ToolAsync("run", "experiment.xml", "--out", "log");
        var summary = JsonNode.Parse(await ToolAsync("evaluate", "log", "--json"))!;
        Assert.Equal((10, 1), (summary.Number("trajectory.pairs"), summary.Number("trajectory.coverage")));
        Assert.InRange(summary.Number("trajectory.ate.rmse"), 0, 0.005);
        Assert.InRange(summary.Number("measurements.error.median"), 0, 0.3);

        _box.Write("adapter/MySlam.cs", MySlam);
        await BuildAsync("adapter", "Exe", "README.md");
        await DotnetAsync("adapter/out/adapter.dll");
        await BuildAsync("MySteps", "Library", "docs/steps.md");
        _box.Write("MySteps/mine.step.xml", "<step assembly=\"out/MySteps.dll\"/>");
        summary = JsonNode.Parse(await ToolAsync("evaluate", "logs/my-slam", "--steps", "MySteps", "--json"))!;
        Assert.Equal(
            (10, 9, 9),
            (
                summary.Number("trajectory.pairs"),
                summary.Number("measurements.count"),
                summary.Number("steps.tracks.longest")
            )
        );
    }

    public void Dispose() => _box.Dispose();

    [GeneratedRegex("```csharp\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex CodeBlock();

    private Task<string> DotnetAsync(params string[] arguments) => _box.Command("dotnet", arguments).OutputAsync();

    private async Task BuildAsync(string name, string kind, string page)
    {
        _box.Write(
            $"{name}/Example.cs",
            CodeBlock().Match(await File.ReadAllTextAsync(Path.Combine(Sandbox.Checkout, page))).Groups[1].Value
        );
        _box.Write(
            $"{name}/{name}.csproj",
            $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>{Framework}<Nullable>enable</Nullable><TreatWarningsAsErrors>true</TreatWarningsAsErrors><OutputType>{kind}</OutputType></PropertyGroup>
              <ItemGroup><PackageReference Include="VslamEval.Core" Version="{Product.Version}"/></ItemGroup>
            </Project>
            """
        );

        // The library's own dependencies come from what the build has already fetched.
        var fetched = (await DotnetAsync("nuget", "locals", "global-packages", "--list")).Split(':', 2)[1].Trim();
        await DotnetAsync(
            "build",
            name,
            "--output",
            $"{name}/out",
            "--source",
            _box["packages"],
            "--source",
            fetched,
            "--disable-build-servers"
        );
    }
}
