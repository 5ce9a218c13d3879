namespace VslamEval.Rendering;

/// <summary>
/// The scenes that this user has allowed to write files, so that their sequences evaluate without being asked about again.
/// It is kept with the user and by content, since a mark in the sequence would travel with it to others.
/// </summary>
internal static class SceneTrust
{
    public static bool Has(Sequence sequence) => Has(Path.Combine(sequence.TruthFolder, SceneCopy.FolderName));

    public static bool Has(string sceneFolder) =>
        Directory.Exists(Folder) && File.Exists(Path.Combine(Folder, ContentHash.OfFolder(sceneFolder)));

    public static void Give(string sceneFolder) =>
        AtomicFile.WriteText(Path.Combine(Folder, ContentHash.OfFolder(sceneFolder)), "");

    private static string Folder =>
        Path.Combine(
            Environment.GetFolderPath(
                Environment.SpecialFolder.LocalApplicationData,
                Environment.SpecialFolderOption.DoNotVerify
            ),
            "vslameval",
            "trusted-scenes"
        );
}
