using System.CommandLine;
using System.Text.Json.Nodes;
using VslamEval.Evaluation;
using VslamEval.Reporting;
using VslamEval.Slam;

namespace VslamEval.Cli;

internal static class ListCommand
{
    private static readonly string[] Kinds = [.. ItemKind.All.Select(kind => kind.Folder), "systems", "steps"];

    public static Command Create()
    {
        var kindArgument = new Argument<string>("KIND") { Description = string.Join(", ", Kinds) };
        var command = new Command(
            "list",
            "Show the repository's items, the systems with their parameters, or the evaluation's steps"
        )
        {
            kindArgument,
            RenderCommand.RepositoryOption,
            EvaluateCommand.StepsOption,
        };
        command.SetAction(parsed =>
        {
            var name = parsed.GetRequiredValue(kindArgument);
            var entries = (
                name switch
                {
                    "systems" => Systems(),
                    "steps" => Steps(parsed.GetValue(EvaluateCommand.StepsOption) ?? []),
                    _ => Items(
                        Repository.Open(parsed.GetValue(RenderCommand.RepositoryOption)),
                        Array.Find(ItemKind.All, kind => kind.Folder == name || kind.Name == name)
                            ?? throw new InputException(
                                $"there are no \"{name}\" to list. {Spelling.Suggest(name, Kinds)}"
                            )
                    ),
                }
            ).ToList();
            Terminal.Result(
                parsed,
                new JsonArray([.. entries.Select(entry => entry.Json)]),
                Terminal.Table(entries.SelectMany(entry => entry.Rows), widest: 48)
            );
        });
        return command;
    }

    private static IEnumerable<Entry> Items(Repository repository, ItemKind kind) =>
        repository
            .List(kind)
            .Select(item =>
                Describe(kind, item.Value) is var description
                    ? new Entry(
                        new()
                        {
                            ["name"] = item.Key,
                            ["description"] = description,
                            ["path"] = Path.GetFullPath(item.Value),
                        },
                        [
                            [item.Key, description],
                        ]
                    )
                    : default
            );

    private static IEnumerable<Entry> Systems() =>
        ReferenceSystem.All.Select(system => new Entry(
            new()
            {
                ["name"] = system.Name,
                ["description"] = system.Description,
                ["parameters"] = new JsonArray([
                    .. system
                        .Describe()
                        .Select(setting => new JsonObject
                        {
                            ["name"] = setting.Name,
                            ["default"] = setting.Default,
                            ["description"] = setting.Description,
                        }),
                ]),
            },
            [
                [system.Name, system.Description],
                .. system
                    .Describe()
                    .Select(setting => (string[])[$"  {setting.Name}={setting.Default}", setting.Description]),
            ]
        ));

    private static IEnumerable<Entry> Steps(string[] folders) =>
        new StepGraph([
            .. Evaluator.Steps(new() { MoreSteps = ReportStep.WithPlots }),
            .. folders.SelectMany(folder => UserStep.LoadAll(folder)),
        ])
            .Plan([])
            .Select(step => new Entry(
                new()
                {
                    ["name"] = step.Name,
                    ["needs"] = new JsonArray([.. step.Needs.Select(file => (JsonNode)file)]),
                    ["produces"] = new JsonArray([.. step.Produces.Select(file => (JsonNode)file)]),
                },
                [
                    [step.Name, "needs", string.Join(' ', step.Needs)],
                    ["", "produces", string.Join(' ', step.Produces)],
                ]
            ));

    // A scene describes itself in its first line of comment.
    private static string Describe(ItemKind kind, string file)
    {
        if (kind == ItemKind.Scene)
        {
            using var text = TextFile.Open(file);
            return text.ReadLine() is ['/', '/', .. var comment] ? comment.Trim() : "";
        }

        using var input = new XmlInput(file, null);
        return input.Root.OptionalText("description") ?? "";
    }

    private readonly record struct Entry(JsonObject Json, string[][] Rows);
}
