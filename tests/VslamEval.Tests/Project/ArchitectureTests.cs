using System.Reflection;
using System.Runtime.CompilerServices;
using System.Xml.Linq;

namespace VslamEval.Tests.Project;

public class ArchitectureTests
{
    private static readonly Dictionary<string, string[]> MayReference = new()
    {
        ["Core"] = [],
        ["Numerics"] = ["Core"],
        ["Slam"] = ["Core", "Numerics"],
        ["Results"] = ["Core"],
        ["Studies"] = ["Core", "Results", "Numerics", "Slam"],
        ["Processes"] = ["Core"],
        ["Rendering"] = ["Core", "Processes"],
        ["Evaluation"] = ["Core", "Results", "Processes", "Rendering"],
        ["Reporting"] = ["Core", "Results"],
        ["Datasets"] = ["Core"],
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
        static string Name(string project) => Path.GetFileNameWithoutExtension(project)["VslamEval.".Length..];
        var projects = Directory.GetFiles(
            Path.Combine(Sandbox.Checkout, "src"),
            "*.csproj",
            SearchOption.AllDirectories
        );
        Assert.Equal(MayReference.Keys.Order(), projects.Select(Name).Order());
        Assert.All(projects, project =>
            Assert.Empty(
                XDocument
                    .Load(project)
                    .Descendants("ProjectReference")
                    .Select(reference => Name((string)reference.Attribute("Include")!))
                    .Except(MayReference[Name(project)])
            )
        );
    }

    [Fact]
    public void The_reference_systems_see_only_the_public_library_and_open_no_file()
    {
        Assert.DoesNotContain(
            typeof(SequenceReader).Assembly.GetCustomAttributes<InternalsVisibleToAttribute>(),
            friend => friend.AssemblyName is "VslamEval.Slam" or "VslamEval.Numerics"
        );
        using var assembly = new System.Reflection.PortableExecutable.PEReader(
            File.OpenRead(typeof(VslamEval.Slam.ReferenceSystem).Assembly.Location)
        );
        var metadata = System.Reflection.Metadata.PEReaderExtensions.GetMetadataReader(assembly);
        var namespaces = metadata
            .TypeReferences.Select(type => metadata.GetString(metadata.GetTypeReference(type).Namespace))
            .ToHashSet();
        Assert.Contains("VslamEval", namespaces);
        Assert.DoesNotContain("System.IO", namespaces);
        var members = metadata
            .MemberReferences.Select(member => metadata.GetString(metadata.GetMemberReference(member).Name))
            .ToList();
        Assert.Contains("get_Left", members);
        Assert.DoesNotContain("get_Depth", members);
    }
}
