using VslamEval.Rendering.Scenes;
using VslamEval.Rendering.Sequences;
using VslamEval.Sequences;

namespace VslamEval.Rendering.Rays;

/// <summary>What one must know about a sequence's truth folder before casting rays against the scene in it.</summary>
internal static class SequenceTruth
{
    /// <summary>Whether this user has allowed the sequence's scene to write files.</summary>
    public static bool IsSceneTrusted(Sequence sequence) => SceneTrust.Has(SceneFolderOf(sequence));

    /// <summary>Allows the sequence's scene to write files, also in later commands.</summary>
    public static void TrustScene(Sequence sequence) => SceneTrust.Give(SceneFolderOf(sequence));

    /// <summary>The files of the truth that differ from those that the images were rendered from.</summary>
    public static IEnumerable<string> ChangedFiles(Sequence sequence) =>
        new RenderStamp(sequence.Folder).ChangedFilesIn(sequence.TruthFolder);

    private static string SceneFolderOf(Sequence sequence) => Path.Combine(sequence.TruthFolder, SceneCopy.FolderName);
}
