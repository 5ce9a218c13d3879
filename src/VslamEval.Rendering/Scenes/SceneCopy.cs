namespace VslamEval.Rendering;

/// <summary>A scene whose every file lies below <paramref name="Folder"/>.</summary>
/// <param name="Scene">With its paths inside the folder.</param>
/// <param name="Folder">An absolute path.</param>
/// <param name="Originals">The user's file behind each copy, for messages.</param>
internal sealed record SceneCopy(Scene Scene, string Folder, IReadOnlyDictionary<string, string> Originals)
{
    public const string FolderName = "scene";

    /// <summary>Without <c>assumed_gamma</c>, POV-Ray may write the same numbers whatever encoding it is asked for.</summary>
    public bool KnowsItsGamma { get; init; }

    /// <summary>The scene that a sequence carries.</summary>
    public static SceneCopy Open(Scene scene, string truthFolder)
    {
        var folder = Path.GetFullPath(Path.Combine(truthFolder, FolderName));
        return Paths.IsInside(scene.File, folder)
            ? new(scene with { File = Path.GetFullPath(scene.File) }, folder, Directory.GetFiles(folder, "*", SearchOption.AllDirectories).ToDictionary(file => file, Paths.Tidy))
            : throw new Place(truthFolder).Error($"the scene of this sequence lies outside its {FolderName}/ folder. Render the sequence again.");
    }

    /// <summary>
    /// Copies a user's scene into <paramref name="folder"/> and has POV-Ray parse it, so that mistakes show before
    /// anything is rendered or replaced. A file whose name the scene computes shows as missing or asked about, and is then added.
    /// </summary>
    public static async Task<SceneCopy> CaptureAsync(Scene scene, Camera camera, PovRay povRay, string folder, WorkFolder work, CancellationToken cancellation)
    {
        var files = new SceneFiles(scene, povRay.Libraries);
        while (true)
        {
            var copy = files.CopyTo(folder);
            var stage = new SceneStage(copy, camera, povRay, work.Create(), StagePurpose.Check);
            using var job = stage.OpenJob();
            var messages = await job.ParseAsync($"camera {{}} #ifdef ({SceneRewriter.GammaMark}) #debug \"{SceneRewriter.GammaMark}\\n\" #end", cancellation);
            var asked = job.FileFor(SceneRewriter.Questions) is var questions && File.Exists(questions) ? await File.ReadAllLinesAsync(questions, cancellation) : [];
            if (!asked.Concat(messages.MissingFiles).Select(files.Include).ToList().Contains(true))
            {
                return messages.ReachedEnd ? copy with { KnowsItsGamma = messages.Lines.Contains(SceneRewriter.GammaMark) } : throw stage.Explain(messages);
            }

            Directory.Delete(folder, recursive: true);
        }
    }
}
