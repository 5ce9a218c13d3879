using System.CommandLine;
using System.Text.Json.Nodes;
using VslamEval.Rendering;

namespace VslamEval.Cli;

internal static class InitCommand
{
    public static Command Create()
    {
        var target = new Argument<string?>("DIR")
        {
            Description = "A folder, which is made if it is missing [default with --scene: this one]",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var scene = new Option<string>("--scene")
        {
            Description = "A POV-Ray file of yours, whose own camera the setup starts from",
            HelpName = "FILE",
        };
        var command = new Command("init", "Write a starter scene, setup and experiment to edit")
        {
            target,
            scene,
            RenderCommand.TrustOption,
        };
        command.SetAction(
            async (parsed, cancellation) =>
            {
                var (own, starter, warnings) = (
                    parsed.GetValue(scene),
                    Path.Combine(Repository.Bundled, "starter"),
                    new List<Warning>()
                );
                var folder = parsed.GetValue(target)
                    ?? (
                        own is null
                            ? throw new InputException("init needs a folder. Name one, as in `vslameval init mine`.")
                            : "."
                    );
                var texts = Paths
                    .FilesBelow(starter)
                    .Where(name => own is null || name != "scene.pov")
                    .ToDictionary(name => name, name => File.ReadAllText(Path.Combine(starter, name)));
                if (
                    (
                        File.Exists(folder)
                            ? folder
                            : texts.Keys.Select(name => Path.Combine(folder, name)).FirstOrDefault(Path.Exists)
                    ) is
                    { } taken
                )
                {
                    throw new Place(taken).Error("this exists already, and is left as it is. Choose another folder.");
                }

                if (own is not null)
                {
                    texts["setup.xml"] = await StarterSetup.WriteAsync(
                        Repository.Open().Find(ItemKind.Scene, own),
                        "starter",
                        folder,
                        parsed.GetValue(RenderCommand.TrustOption),
                        warnings.Add,
                        cancellation
                    );
                }

                texts.ToList().ForEach(file => AtomicFile.WriteText(Path.Combine(folder, file.Key), file.Value));
                var trust = parsed.GetValue(RenderCommand.TrustOption) ? " --trust-scene" : "";
                Terminal.Warn(warnings);
                Terminal.Result(
                    parsed,
                    new JsonObject
                    {
                        ["files"] = new JsonArray([
                            .. texts.Keys.Select(name => (JsonNode)Path.GetFullPath(Path.Combine(folder, name))),
                        ]),
                        ["warnings"] = Warning.ToJson(warnings),
                    },
                    $"""
                    Wrote {string.Join(", ", texts.Keys)} in {folder}. From there:
                      vslameval render setup.xml{trust} --preview
                      vslameval render setup.xml{trust}
                      vslameval run experiment.xml --out log
                      vslameval evaluate log
                    """
                );
            }
        );
        return command;
    }
}
