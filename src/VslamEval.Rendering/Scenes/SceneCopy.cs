namespace VslamEval.Rendering;

/// <summary>A scene whose every file lies below <paramref name="Folder"/>.</summary>
/// <param name="Scene">With its paths inside the folder.</param>
/// <param name="Folder">An absolute path.</param>
/// <param name="Originals">The user's file behind each copy, for messages.</param>
internal sealed record SceneCopy(Scene Scene, string Folder, IReadOnlyDictionary<string, string> Originals)
{
    public const string FolderName = "scene";

    /// <summary>Whether it may write files.</summary>
    public bool IsTrusted { get; init; }

    /// <inheritdoc cref="HiddenObjects.Find"/>
    public HashSet<string> HiddenNames => field ??= HiddenObjects.Find([.. Originals.Keys]);

    /// <summary>The scene that a sequence carries.</summary>
    public static SceneCopy Open(Scene scene, string truthFolder)
    {
        var folder = Path.GetFullPath(Path.Combine(truthFolder, FolderName));
        return Paths.IsInside(scene.File, folder)
            ? new(
                scene with
                {
                    File = Path.GetFullPath(scene.File),
                },
                folder,
                Directory.GetFiles(folder, "*", SearchOption.AllDirectories).ToDictionary(file => file, Paths.Tidy)
            )
            {
                IsTrusted = SceneTrust.Has(folder),
            }
            : throw new Place(truthFolder).Error(
                $"the scene of this sequence lies outside its {FolderName}/ folder. Render the sequence again."
            );
    }
}
