using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using VslamEval.Files;

namespace VslamEval.Tests.Project;

/// <summary>Holds the code to the rules of docs/architecture.md.</summary>
public partial class ArchitectureTests
{
    private const string Prefix = "VslamEval.";

    private static readonly string Sources = Path.Combine(Sandbox.Checkout, "src");

    private static readonly Dictionary<string, string[]> MayReference = new()
    {
        ["Core"] = [],
        ["Numerics"] = ["Core"],
        ["Slam"] = ["Core", "Numerics"],
        ["Results"] = ["Core"],
        ["Studies"] = ["Core", "Results", "Numerics", "Slam"],
        ["Processes"] = ["Core"],
        ["Calibrations"] = ["Core"],
        ["Rendering"] = ["Core", "Processes", "Calibrations"],
        ["Evaluation"] = ["Core", "Results", "Processes", "Rendering"],
        ["Reporting"] = ["Core", "Results"],
        ["Datasets"] = ["Core", "Calibrations"],
        ["Native"] = ["Core"],
        ["Experiments"] = ["Core", "Results", "Processes", "Slam", "Rendering", "Evaluation", "Reporting"],
        ["Cli"] =
        [
            "Core",
            "Results",
            "Processes",
            "Numerics",
            "Slam",
            "Studies",
            "Calibrations",
            "Datasets",
            "Rendering",
            "Evaluation",
            "Reporting",
            "Experiments",
        ],
    };

    [Fact]
    public void Projects_reference_only_what_the_architecture_allows()
    {
        var projects = Directory.GetFiles(Sources, "*.csproj", SearchOption.AllDirectories);

        Assert.Equal(MayReference.Keys.Order(), projects.Select(ProjectName).Order());
        foreach (var project in projects)
        {
            var references = XDocument.Load(project).Descendants("ProjectReference");
            var referenced = references.Select(reference => ProjectName((string)reference.Attribute("Include")!));
            Assert.Empty(referenced.Except(MayReference[ProjectName(project)]));
        }
    }

    [Fact]
    public void The_reference_systems_see_only_the_public_library_and_open_no_file()
    {
        var friendsOfCore = typeof(SequenceReader).Assembly.GetCustomAttributes<InternalsVisibleToAttribute>();
        Assert.DoesNotContain(friendsOfCore, friend => friend.AssemblyName is "VslamEval.Slam" or "VslamEval.Numerics");

        var slam = ReferencesOf("Slam");
        Assert.Contains("VslamEval", slam.Namespaces);
        Assert.DoesNotContain("System.IO", slam.Namespaces);
        Assert.Contains("get_Left", slam.Members);
        Assert.DoesNotContain("get_Depth", slam.Members);
    }

    [Fact]
    public void Evaluation_knows_only_the_rays_of_rendering()
    {
        var namespaces = ReferencesOf("Evaluation").Namespaces;

        var ofRendering = namespaces.Where(name => name.StartsWith("VslamEval.Rendering", StringComparison.Ordinal));

        Assert.Equal(["VslamEval.Rendering.Rays"], ofRendering);
    }

    [Fact]
    public void One_file_chooses_POV_Ray_and_no_other_outside_its_folder_knows_it()
    {
        var povRayFolder = Path.Combine(Sources, "VslamEval.Rendering/PovRay");
        var outside = SourceFiles().Where(file => !Paths.IsInside(file, povRayFolder));

        var knowing = outside.Where(file => PovRayNamespace().IsMatch(File.ReadAllText(file)));

        Assert.Equal(["RenderBackends.cs"], knowing.Select(Path.GetFileName));
    }

    [Fact]
    public void One_file_outside_Core_parses_all_YAML()
    {
        var parsing = SourceFiles().Where(file => File.ReadAllText(file).Contains("using YamlDotNet"));

        Assert.Equal([Path.Combine(Sources, "VslamEval.Calibrations/Documents/YamlFile.cs")], parsing);
        Assert.DoesNotContain("YamlDotNet.Core", ReferencesOf("Core").Namespaces);
    }

    [Fact]
    public void One_file_makes_all_JSON()
    {
        var making = SourceFiles().Where(file => JsonWriting().IsMatch(File.ReadAllText(file)));

        Assert.Equal(["ResultJson.cs"], making.Select(Path.GetFileName));
    }

    [Fact]
    public void Each_file_has_the_namespace_of_its_folder_or_the_released_one()
    {
        foreach (var file in SourceFiles())
        {
            var source = File.ReadAllText(file);
            var folder = Path.GetRelativePath(Sources, Path.GetDirectoryName(file)!);
            var ofFolder = folder.Replace('/', '.').Replace("VslamEval.Core", "VslamEval", StringComparison.Ordinal);
            var isPublic = source.Contains("\npublic ", StringComparison.Ordinal);

            Assert.Contains($"namespace {(isPublic ? "VslamEval" : ofFolder)};", source);
        }
    }

    private static string ProjectName(string projectFile) =>
        Path.GetFileNameWithoutExtension(projectFile)[Prefix.Length..];

    private static string[] SourceFiles() => Directory.GetFiles(Sources, "*.cs", SearchOption.AllDirectories);

    /// <summary>Reads from a compiled project what it uses of other assemblies.</summary>
    private static References ReferencesOf(string project)
    {
        using var assembly = new PEReader(
            File.OpenRead(Path.Combine(AppContext.BaseDirectory, $"{Prefix}{project}.dll"))
        );
        var metadata = assembly.GetMetadataReader();
        var types = metadata.TypeReferences.Select(metadata.GetTypeReference);
        var members = metadata.MemberReferences.Select(metadata.GetMemberReference);
        return new References(
            Namespaces: [.. types.Select(type => metadata.GetString(type.Namespace))],
            Members: [.. members.Select(member => metadata.GetString(member.Name))]
        );
    }

    [GeneratedRegex(@"Rendering\.PovRay\b|\bPovRay\.[A-Z]")]
    private static partial Regex PovRayNamespace();

    [GeneratedRegex(@"JsonSerializerOptions|new Json(Object|Array)|Utf8JsonWriter")]
    private static partial Regex JsonWriting();

    private sealed record References(HashSet<string> Namespaces, HashSet<string> Members);
}
