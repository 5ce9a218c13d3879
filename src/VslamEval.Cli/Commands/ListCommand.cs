using System.CommandLine;
using VslamEval.Cli.Printing;
using VslamEval.Experiments.Listing;
using VslamEval.Files;

namespace VslamEval.Cli.Commands;

/// <summary><c>vslameval list</c>: shows the names that other commands and files may use.</summary>
internal static class ListCommand
{
    /// <summary>A cell with more characters, such as a long default, does not widen its whole column.</summary>
    private const int WidestAlignedCell = 48;

    private static readonly string[] Kinds = [.. ItemKind.All.Select(kind => kind.Folder), "systems", "steps"];

    private static readonly Argument<string> KindArgument = new("KIND")
    {
        Description = $"What to list: {string.Join(", ", Kinds)}",
    };

    public static Command Create()
    {
        var command = new Command(
            "list",
            "Show the repository's items, the systems with their parameters, or the evaluation's steps"
        )
        {
            KindArgument,
            RenderCommand.RepositoryOption,
            EvaluateCommand.StepsOption,
        };
        command.SetAction(Execute);
        return command;
    }

    private static void Execute(ParseResult parsed)
    {
        var kindName = parsed.GetRequiredValue(KindArgument);
        switch (kindName)
        {
            case "systems":
                ShowSystems(parsed);
                break;
            case "steps":
                ShowSteps(parsed);
                break;
            default:
                ShowItems(parsed, kindName);
                break;
        }
    }

    private static void ShowSystems(ParseResult parsed)
    {
        var systems = Catalogue.Systems();
        var rows = new List<string[]>();
        foreach (var system in systems)
        {
            rows.Add([system.Name, system.Description]);
            foreach (var parameter in system.Parameters)
            {
                rows.Add([$"  {parameter.Name}={parameter.Default}", parameter.Description]);
            }
        }

        Terminal.Result(parsed, systems, Terminal.Table(rows, WidestAlignedCell));
    }

    private static void ShowSteps(ParseResult parsed)
    {
        var steps = Catalogue.Steps(parsed.GetValue(EvaluateCommand.StepsOption) ?? []);
        var rows = new List<string[]>();
        foreach (var step in steps)
        {
            rows.Add([step.Name, "needs", string.Join(' ', step.Needs)]);
            rows.Add(["", "produces", string.Join(' ', step.Produces)]);
        }

        Terminal.Result(parsed, steps, Terminal.Table(rows, WidestAlignedCell));
    }

    private static void ShowItems(ParseResult parsed, string kindName)
    {
        var repository = Repository.Open(parsed.GetValue(RenderCommand.RepositoryOption));
        var items = Catalogue.Items(repository, FindKind(kindName));
        var rows = items.Select(item => new[] { item.Name, item.Description });
        Terminal.Result(parsed, items, Terminal.Table(rows, WidestAlignedCell));
    }

    /// <summary>Takes the plural, such as "cameras", and also the singular.</summary>
    private static ItemKind FindKind(string name)
    {
        return Array.Find(ItemKind.All, kind => kind.Folder == name || kind.Name == name)
            ?? throw new InputException($"there are no \"{name}\" to list. {Spelling.Suggest(name, Kinds)}");
    }
}
