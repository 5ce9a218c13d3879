using VslamEval.Files;
using VslamEval.Rendering.Setups;

namespace VslamEval.Rendering.Scenes;

/// <summary>A scene whose every file lies below one folder.</summary>
/// <param name="Scene">The scene, with its paths inside the folder.</param>
/// <param name="Folder">The absolute path of the folder.</param>
/// <param name="Originals">For each file of the copy, the user's own file, which messages name.</param>
internal sealed record SceneCopy(Scene Scene, string Folder, IReadOnlyDictionary<string, string> Originals)
{
    /// <summary>The name of the copy's folder inside a sequence's truth folder.</summary>
    public const string FolderName = "scene";

    /// <summary>Whether the scene is allowed to write files.</summary>
    public bool IsTrusted { get; init; }

    /// <summary>Opens the copy that a sequence carries in its truth folder.</summary>
    public static SceneCopy Open(Scene scene, string truthFolder)
    {
        var folder = Path.GetFullPath(Path.Combine(truthFolder, FolderName));
        if (!Paths.IsInside(scene.File, folder))
        {
            throw new Place(truthFolder).Error(
                $"the scene of this sequence lies outside its {FolderName}/ folder. Render the sequence again."
            );
        }

        var sceneInFolder = scene with { File = Path.GetFullPath(scene.File) };
        var files = Directory.GetFiles(folder, "*", SearchOption.AllDirectories);
        var originals = files.ToDictionary(file => file, Paths.Normalize);
        return new SceneCopy(sceneInFolder, folder, originals) { IsTrusted = SceneTrust.Has(folder) };
    }
}
