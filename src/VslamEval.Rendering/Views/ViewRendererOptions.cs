namespace VslamEval.Rendering.Views;

/// <summary>How an <see cref="IViewRenderer"/> goes about its work, apart from what the setup says.</summary>
internal sealed record ViewRendererOptions
{
    /// <summary>
    /// Whether many views are rendered from one reading of the scene. That can change a rare pixel, so a sequence keeps
    /// the choice of its first render.
    /// </summary>
    public required bool SharesParse { get; init; }

    /// <summary>How many threads render at once. Null leaves that to the renderer.</summary>
    public int? Jobs { get; init; }

    /// <summary>
    /// The folder of the sequence, which keeps the <see cref="LightingFiles"/>. Without one, each view gathers its own
    /// lighting.
    /// </summary>
    public string? SequenceFolder { get; init; }

    /// <summary>Is told what is going on, where that takes long.</summary>
    public Action<string> Note { get; init; } = _ => { };

    /// <summary>Is told of anything that puts the images in doubt, with the warning's code first.</summary>
    public Action<string> Warn { get; init; } = _ => { };
}
