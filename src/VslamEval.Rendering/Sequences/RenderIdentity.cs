using VslamEval.Rendering.Scenes;

namespace VslamEval.Rendering.Sequences;

/// <summary>All that decides the pixels of a sequence. Frames of the same identity can be reused.</summary>
/// <param name="Id">The fingerprint of the truth: the setup, the trajectory and every file of the scene.</param>
/// <param name="RendererVersion">The <see cref="IRenderBackend.Version"/>.</param>
internal sealed record RenderIdentity(string Id, string RendererVersion)
{
    /// <summary>
    /// The text by which the workers in one folder tell whether they all render the same. They may run different
    /// releases of this tool, so its form is fixed.
    /// </summary>
    public string Claim => $"RenderIdentity {{ Id = {Id}, PovRay = {RendererVersion} }}";
}
