namespace VslamEval.Rendering.PovRay.Copying;

/// <summary>A file that a scene may read.</summary>
/// <param name="Name">Its name in the scene, with the ending that POV-Ray appends.</param>
/// <param name="Original">Where it is.</param>
internal sealed record FoundFile(string Name, string Original);

/// <summary>Finds the files that a name in a scene may mean, as POV-Ray's <c>Locate_File</c> does.</summary>
/// <param name="folders">The scene's own folder, and then its libraries.</param>
internal sealed class FileSearch(string[] folders)
{
    /// <summary>
    /// Any string is tried with these endings, whatever it is used for. The copied files make up the fingerprint, so a
    /// change to this list would make stored sequences stale.
    /// </summary>
    private static readonly string[] CommonEndings =
    [
        "",
        ".inc",
        ".pov",
        ".png",
        ".jpg",
        ".jpeg",
        ".tga",
        ".gif",
        ".tif",
        ".ppm",
        ".pgm",
        ".hdr",
        ".exr",
        ".ttf",
        ".df3",
    ];

    /// <summary>
    /// What POV-Ray appends to a name, in the order in which it tries them, by the keyword that asks for the file.
    /// </summary>
    private static readonly Dictionary<string, string[]> EndingsByKeyword = new()
    {
        ["include"] = [".inc", ".INC"],
        ["png"] = [".png", ".PNG"],
        ["jpeg"] = [".jpg", ".JPG", ".jpeg", ".JPEG"],
        ["tiff"] = [".tif", ".TIF", ".tiff", ".TIFF"],
        ["tga"] = [".tga", ".TGA"],
        ["gif"] = [".gif", ".GIF"],
        ["pot"] = [".gif", ".GIF"],
        ["iff"] = [".iff", ".IFF"],
        ["bmp"] = [".bmp", ".BMP"],
        ["ppm"] = [".ppm", ".PPM"],
        ["pgm"] = [".pgm", ".PGM"],
        ["exr"] = [".exr", ".EXR"],
        ["hdr"] = [".hdr", ".HDR"],
        ["df3"] = [".df3", ".DF3"],
        ["ttf"] = [".ttf", ".TTF"],
    };

    /// <summary>The files that a string of the source may mean.</summary>
    /// <param name="name">What the string says.</param>
    /// <param name="wordBefore">The word before it, which may be the keyword for a kind of file.</param>
    public IEnumerable<FoundFile> ForString(string name, string? wordBefore)
    {
        var common = WithCommonEndings(name);
        if (wordBefore is not null && EndingsByKeyword.TryGetValue(wordBefore, out var endings))
        {
            return common.Union(FirstFound(SearchOrder(name, endings)));
        }

        // The string may reach any keyword through a variable. A file that the copy lacks then shows in the parse,
        // unless one with a common ending stands in for it.
        var commonNames = common.ConvertAll(file => file.Name);
        var ordersWithStandIn = SearchOrders(name).Where(order => order.Exists(commonNames.Contains));
        return common.Union(ordersWithStandIn.SelectMany(FirstFound));
    }

    /// <summary>The files that a name may mean, whichever keyword asks for it.</summary>
    public IEnumerable<FoundFile> OfAnyKind(string name) =>
        WithCommonEndings(name).Union(SearchOrders(name).SelectMany(FirstFound));

    private static IEnumerable<List<string>> SearchOrders(string name) =>
        EndingsByKeyword.Values.Select(endings => SearchOrder(name, endings));

    /// <summary>
    /// POV-Ray tries the name as it is written first if it has one of the endings, and otherwise last.
    /// </summary>
    private static List<string> SearchOrder(string name, string[] endings)
    {
        var completed = endings.Select(ending => name + ending);
        var hasEnding = endings.Any(ending => name.EndsWith(ending, StringComparison.Ordinal));
        return hasEnding ? [name, .. completed] : [.. completed, name];
    }

    private List<FoundFile> WithCommonEndings(string name) =>
        [.. CommonEndings.Select(ending => Find(name + ending)).OfType<FoundFile>()];

    private IEnumerable<FoundFile> FirstFound(List<string> names) => names.Select(Find).OfType<FoundFile>().Take(1);

    /// <summary>The file of exactly this name, in the first folder that has one.</summary>
    private FoundFile? Find(string name)
    {
        var original = folders.Select(folder => Path.GetFullPath(name, folder)).FirstOrDefault(File.Exists);
        return original is null ? null : new FoundFile(name, original);
    }
}
