using VslamEval.Files;
using VslamEval.Rendering.Scenes;
using VslamEval.Rendering.Setups;

namespace VslamEval.Rendering.Sequences;

/// <summary>A sequence's truth folder in scratch space. It replaces the real one once its scene has passed.</summary>
/// <param name="Folder">The folder with the setup, the trajectory and the copy of the scene.</param>
/// <param name="Scene">The scene, loaded from that copy.</param>
/// <param name="Identity">The identity of the frames that would be rendered from it.</param>
internal sealed record TruthDraft(string Folder, ILoadedScene Scene, RenderIdentity Identity)
{
    public static TruthDraft Write(string folder, Setup setup, ISceneLoader loader, string rendererVersion)
    {
        var scene = loader.Load(Path.Combine(folder, SceneCopy.FolderName));
        var ownSetup = setup with { Scene = scene.Copy.Scene };

        // The name and the depth decide no pixel of the colour images, so they stay out of the fingerprint.
        var fingerprinted = ownSetup with { Name = "unnamed", Options = setup.Options with { Depth = false } };
        fingerprinted.Save(folder);
        var identity = new RenderIdentity(ContentHash.OfFolder(folder), rendererVersion);

        ownSetup.Save(folder);
        return new TruthDraft(folder, scene, identity);
    }
}
