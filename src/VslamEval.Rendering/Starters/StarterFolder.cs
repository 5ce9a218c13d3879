using VslamEval.Files;
using VslamEval.Rendering.Setups;

namespace VslamEval.Rendering.Starters;

/// <summary>Writes the files from which a newcomer starts: a scene, a setup and an experiment.</summary>
internal static class StarterFolder
{
    private const string BundledSceneFile = "scene.pov";

    /// <summary>Writes nothing if any of the files exists already.</summary>
    /// <param name="folder">The folder to write into.</param>
    /// <param name="ownScene">The user's own scene, by path or name, or null to start from the bundled one.</param>
    /// <param name="isTrusted">Whether that scene may write files.</param>
    /// <param name="cancellation">Ends the search for that scene's camera.</param>
    public static async Task<StarterFiles> WriteAsync(
        string folder,
        string? ownScene,
        bool isTrusted,
        CancellationToken cancellation
    )
    {
        var textsByName = ReadBundledFiles(withScene: ownScene is null);
        RequireFree(folder, textsByName.Keys);

        var warnings = new List<Warning>();
        if (ownScene is not null)
        {
            var sceneFile = Repository.Open().Find(ItemKind.Scene, ownScene);
            var setup = await StarterSetup.CreateTextAsync(
                sceneFile,
                "starter",
                folder,
                isTrusted,
                warnings.Add,
                cancellation
            );
            textsByName[Setup.FileName] = setup;
        }

        // An interruption must not leave some of the files, which would keep the next attempt out.
        cancellation.ThrowIfCancellationRequested();
        foreach (var (name, text) in textsByName)
        {
            AtomicFile.WriteText(Path.Combine(folder, name), text);
        }

        return new StarterFiles([.. textsByName.Keys], warnings);
    }

    private static Dictionary<string, string> ReadBundledFiles(bool withScene)
    {
        var bundled = Path.Combine(Repository.Bundled, "starter");
        return Paths
            .FilesBelow(bundled)
            .Where(name => withScene || name != BundledSceneFile)
            .ToDictionary(name => name, name => File.ReadAllText(Path.Combine(bundled, name)));
    }

    private static void RequireFree(string folder, IEnumerable<string> names)
    {
        var paths = names.Select(name => Path.Combine(folder, name));
        var taken = File.Exists(folder) ? folder : paths.FirstOrDefault(Path.Exists);
        if (taken is not null)
        {
            throw new Place(taken).Error("this exists already, and is left as it is. Choose another folder.");
        }
    }
}

/// <summary>The names of the files in a starter folder, and what was noticed about the user's scene.</summary>
internal sealed record StarterFiles(IReadOnlyList<string> Names, IReadOnlyList<Warning> Warnings);
