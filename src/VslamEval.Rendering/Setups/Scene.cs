using System.Text.RegularExpressions;

namespace VslamEval.Rendering;

/// <summary>A value that the setup declares before the scene is parsed: a number, a text or a file.</summary>
internal sealed record Declaration(
    string Name,
    Place Place,
    double? Number = null,
    string? Text = null,
    string? File = null
);

/// <summary>The <c>scene</c> element.</summary>
internal sealed partial record Scene(
    string File,
    double MetresPerUnit,
    IReadOnlyList<Declaration> Declarations,
    IReadOnlyList<string> Libraries
)
{
    private static readonly string[] ValueKinds = ["number", "text", "file"];

    public static Scene Read(Element element, Repository repository)
    {
        element.Allow(["source", "metresPerUnit"], ["declare", "library"]);
        var declarations = element.ChildrenNamed("declare").Select(ReadDeclaration).ToList();
        if (
            declarations.GroupBy(declaration => declaration.Name).FirstOrDefault(group => group.Count() > 1) is
            { } twice
        )
        {
            throw twice.Last().Place.Error($"\"{twice.Key}\" is declared twice. Keep one of them.");
        }

        return new(
            repository.Find(ItemKind.Scene, element.Text("source"), element.PlaceOf("source")),
            element.Real("metresPerUnit", Bounds.Positive, 1),
            declarations,
            [.. element.ChildrenNamed("library").Select(ReadLibrary)]
        );
    }

    /// <summary>Writes the element for a file in <paramref name="folder"/>.</summary>
    public void Write(XmlOutput xml, string folder)
    {
        xml.Start("scene").Set("source", Paths.Relative(folder, File)).Set("metresPerUnit", MetresPerUnit);
        foreach (var declaration in Declarations)
        {
            xml.Start("declare")
                .Set("name", declaration.Name)
                .Set("number", declaration.Number)
                .Set("text", declaration.Text)
                .Set("file", declaration.File is { } file ? Paths.Relative(folder, file) : null)
                .End();
        }

        foreach (var library in Libraries)
        {
            xml.Start("library").Set("path", Paths.Relative(folder, library)).End();
        }

        xml.End();
    }

    private static string ReadLibrary(Element element) =>
        element.Allow(["path"]).FilePath("path") is var path && Directory.Exists(path)
            ? path
            : throw element.Error($"no folder \"{path}\". Check the path, which starts at the file that holds it.");

    private static Declaration ReadDeclaration(Element element)
    {
        var name = element.Allow(["name", .. ValueKinds]).Text("name");
        if (!Identifier().IsMatch(name))
        {
            throw element.Error(
                $"\"{name}\" is no POV-Ray identifier. Use up to 40 letters, digits and underscores, a letter first."
            );
        }

        if (ValueKinds.Count(element.Has) != 1)
        {
            throw element.Error("<declare> needs exactly one value. Give number, text or file.");
        }

        var file = element.Has("file") ? element.FilePath("file") : null;
        return file is null || System.IO.File.Exists(file)
            ? new(name, element.Place, element.OptionalReal("number", Bounds.Any), element.OptionalText("text"), file)
            : throw element.Error($"no file \"{file}\". Check the path, which starts at the file that holds it.");
    }

    [GeneratedRegex(@"\A[A-Za-z][A-Za-z0-9_]{0,39}\z")]
    private static partial Regex Identifier();
}
