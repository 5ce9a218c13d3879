using VslamEval.Evaluation;
using VslamEval.Evaluation.Graph;
using VslamEval.Files;
using VslamEval.Files.Xml;
using VslamEval.Reporting.Page;
using VslamEval.Slam.Systems;

namespace VslamEval.Experiments.Listing;

/// <summary>A named file of the repository, such as a camera or a scene, with its absolute path.</summary>
internal sealed record ListedItem(string Name, string Description, string Path);

/// <summary>A bundled SLAM system.</summary>
internal sealed record ListedSystem(string Name, string Description, IReadOnlyList<ListedParameter> Parameters);

/// <summary>A parameter of a bundled system.</summary>
internal sealed record ListedParameter(string Name, string Default, string Description);

/// <summary>A step of the evaluation, with the files that it reads and writes.</summary>
internal sealed record ListedStep(string Name, IReadOnlyList<string> Needs, IReadOnlyList<string> Produces);

/// <summary>Lists what an experiment can be made of: the results of <c>vslameval list</c>.</summary>
internal static class Catalogue
{
    private const int MaxDescriptionLength = 1000;

    public static List<ListedItem> Items(Repository repository, ItemKind kind)
    {
        var items = new List<ListedItem>();
        foreach (var (name, file) in repository.List(kind))
        {
            var description = kind == ItemKind.Scene ? ReadSceneDescription(file) : ReadXmlDescription(file);
            items.Add(new ListedItem(name, description, Path.GetFullPath(file)));
        }

        return items;
    }

    public static List<ListedSystem> Systems()
    {
        var systems = new List<ListedSystem>();
        foreach (var system in ReferenceSystem.All)
        {
            var parameters = system
                .Describe()
                .Select(setting => new ListedParameter(setting.Name, setting.Default, setting.Description));
            systems.Add(new ListedSystem(system.Name, system.Description, [.. parameters]));
        }

        return systems;
    }

    /// <summary>The built-in steps and those in the user's folders, in the order in which they would run.</summary>
    public static List<ListedStep> Steps(IEnumerable<string> userStepFolders)
    {
        var builtInSteps = Evaluator.Steps(new EvaluationOptions { MoreSteps = ReportStep.WithPlots });
        var userSteps = userStepFolders.SelectMany(folder => UserStep.LoadAll(folder));
        var graph = new StepGraph([.. builtInSteps, .. userSteps]);
        return [.. graph.Plan([]).Select(step => new ListedStep(step.Name, step.Needs, step.Produces))];
    }

    /// <summary>A POV-Ray scene describes itself in a comment on its first line.</summary>
    private static string ReadSceneDescription(string file)
    {
        using var text = TextFile.Open(file);
        var start = new char[MaxDescriptionLength];
        var length = text.ReadBlock(start);
        var firstLine = new string(start, 0, length).Split('\n', '\r')[0];
        return firstLine is ['/', '/', .. var comment] ? comment.Trim() : "";
    }

    private static string ReadXmlDescription(string file)
    {
        using var input = new XmlInput(file, null);
        return input.Root.OptionalText("description") ?? "";
    }
}
