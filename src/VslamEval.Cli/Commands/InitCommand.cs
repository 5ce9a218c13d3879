using System.CommandLine;
using System.Text.Json.Nodes;

namespace VslamEval.Cli;

internal static class InitCommand
{
    public static Command Create()
    {
        var target = new Argument<string>("DIR") { Description = "A folder, which is made if it is missing" };
        var command = new Command("init", "Write a starter scene, setup and experiment to edit") { target };
        command.SetAction(parsed =>
        {
            var (folder, starter) = (parsed.GetRequiredValue(target), Path.Combine(Repository.Bundled, "starter"));
            var names = Paths.FilesBelow(starter);
            if ((File.Exists(folder) ? folder : names.Select(name => Path.Combine(folder, name)).FirstOrDefault(Path.Exists)) is { } taken)
            {
                throw new Place(taken).Error("this exists already, and is left as it is. Choose another folder.");
            }

            names.ForEach(name => AtomicFile.WriteText(Path.Combine(folder, name), File.ReadAllText(Path.Combine(starter, name))));
            Terminal.Result(
                parsed,
                new JsonObject { ["files"] = new JsonArray([.. names.Select(name => (JsonNode)Path.GetFullPath(Path.Combine(folder, name)))]) },
                $"""
                Wrote {string.Join(", ", names)} in {folder}. From there:
                  vslameval render setup.xml
                  vslameval run experiment.xml --out log
                  vslameval evaluate log
                """);
        });
        return command;
    }
}
