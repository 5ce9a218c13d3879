using VslamEval.Files;

namespace VslamEval.Rendering.Scenes;

/// <summary>
/// The scenes that this user has allowed to write files, so that their sequences can be evaluated without asking again.
/// The list is kept with the user and by content, since a mark in the sequence would travel with it to others.
/// </summary>
internal static class SceneTrust
{
    /// <summary>The folder that holds an empty file for each trusted scene, named after the scene's hash.</summary>
    private static string MarkFolder
    {
        get
        {
            var userData = Environment.GetFolderPath(
                Environment.SpecialFolder.LocalApplicationData,
                Environment.SpecialFolderOption.DoNotVerify
            );
            return Path.Combine(userData, "vslameval", "trusted-scenes");
        }
    }

    public static bool Has(string sceneFolder) => Directory.Exists(MarkFolder) && File.Exists(MarkOf(sceneFolder));

    public static void Give(string sceneFolder) => AtomicFile.WriteText(MarkOf(sceneFolder), "");

    private static string MarkOf(string sceneFolder) => Path.Combine(MarkFolder, ContentHash.OfFolder(sceneFolder));
}
