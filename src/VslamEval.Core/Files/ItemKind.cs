namespace VslamEval.Files;

/// <summary>A kind of item that a <see cref="Repository"/> holds.</summary>
/// <param name="Name">The word for it in messages, and the root element of its file if that is XML.</param>
/// <param name="Folder">The folder of a repository that holds the items of this kind.</param>
/// <param name="Extension">The extension of an item's file, with its dot.</param>
internal sealed record ItemKind(string Name, string Folder, string Extension)
{
    public static readonly ItemKind Scene = new("scene", "scenes", ".pov");
    public static readonly ItemKind Camera = new("camera", "cameras", ".xml");
    public static readonly ItemKind Trajectory = new("trajectory", "trajectories", ".xml");
    public static readonly ItemKind Options = new("options", "options", ".xml");
    public static readonly ItemKind Setup = new("setup", "setups", ".xml");
    public static readonly ItemKind Batch = new("batch", "experiments", ".xml");
    public static readonly ItemKind World = new("world", "worlds", ".xml");

    public static readonly ItemKind[] All = [Scene, Camera, Trajectory, Options, Setup, Batch, World];
}
