using VslamEval.Files;
using VslamEval.Files.Xml;

namespace VslamEval.Rendering.Setups;

/// <summary>A setup's <c>scene</c> element.</summary>
/// <param name="File">The scene's main file.</param>
/// <param name="MetresPerUnit">The length of the scene's unit.</param>
/// <param name="Declarations">The values that are set before the scene is parsed.</param>
/// <param name="Libraries">Further folders in which the scene's files are looked for.</param>
internal sealed record Scene(
    string File,
    double MetresPerUnit,
    IReadOnlyList<Declaration> Declarations,
    IReadOnlyList<string> Libraries
)
{
    /// <summary>A scene file as it stands, with a metre for its unit.</summary>
    public static Scene OfFile(string file) => new(file, MetresPerUnit: 1, Declarations: [], Libraries: []);

    public static Scene Read(Element element, Repository repository)
    {
        element.Allow(["source", "metresPerUnit"], ["declare", "library"]);
        var declarations = element.ChildrenNamed("declare").Select(Declaration.Read).ToList();
        RequireDistinctNames(declarations);

        var file = repository.Find(ItemKind.Scene, element.Text("source"), element.PlaceOf("source"));
        var metresPerUnit = element.Real("metresPerUnit", Bounds.Positive, 1);
        var libraries = element.ChildrenNamed("library").Select(ReadLibrary).ToList();
        return new Scene(file, metresPerUnit, declarations, libraries);
    }

    /// <summary>Writes the element for a setup file in <paramref name="folder"/>.</summary>
    public void Write(XmlOutput xml, string folder)
    {
        xml.Start("scene").Set("source", Paths.Relative(folder, File)).Set("metresPerUnit", MetresPerUnit);
        foreach (var declaration in Declarations)
        {
            declaration.Write(xml, folder);
        }

        foreach (var library in Libraries)
        {
            xml.Start("library").Set("path", Paths.Relative(folder, library)).End();
        }

        xml.End();
    }

    private static void RequireDistinctNames(List<Declaration> declarations)
    {
        var byName = declarations.GroupBy(declaration => declaration.Name);
        var repeated = byName.FirstOrDefault(group => group.Count() > 1);
        if (repeated is not null)
        {
            throw repeated.Last().Place.Error($"\"{repeated.Key}\" is declared twice. Keep one of them.");
        }
    }

    private static string ReadLibrary(Element element)
    {
        element.Allow(["path"]);
        var path = element.FilePath("path");
        if (!Directory.Exists(path))
        {
            throw element.Error($"no folder \"{path}\". Check the path, which starts at the file that holds it.");
        }

        return path;
    }
}
