using VslamEval.Files;

namespace VslamEval.Tests;

internal static class FolderSnapshot
{
    /// <summary>The name, content and time of every file, hidden ones too, to show that nothing was touched.</summary>
    public static List<string> Of(string folder) =>
        Paths
            .FilesBelow(folder)
            .ConvertAll(name =>
            {
                var path = Path.Combine(folder, name);
                return $"{name} {ContentHash.OfFile(path)} {File.GetLastWriteTimeUtc(path):O}";
            });
}
