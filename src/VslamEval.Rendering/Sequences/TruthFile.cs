using VslamEval.Files;

namespace VslamEval.Rendering.Sequences;

/// <summary>A file that a render writes into a sequence's truth folder.</summary>
/// <param name="Name">Its path inside that folder.</param>
/// <param name="Hash">The hash of its content.</param>
internal readonly record struct TruthFile(string Name, string Hash)
{
    /// <summary>Whether the user has put this content there, so that it is never deleted.</summary>
    public bool IsUsers { get; init; }

    public static List<TruthFile> AllIn(string truthFolder) =>
        Paths
            .FilesBelow(truthFolder)
            .ConvertAll(name => new TruthFile(name, ContentHash.OfFile(Path.Combine(truthFolder, name))));

    /// <summary>Whether a truth folder has this file, with this content.</summary>
    public bool IsIntactIn(string truthFolder)
    {
        var path = Path.Combine(truthFolder, Name);
        return File.Exists(Paths.FollowLinks(path)) && ContentHash.OfFile(path) == Hash;
    }
}
