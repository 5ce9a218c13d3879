using System.Text.RegularExpressions;
using VslamEval.Files;
using VslamEval.Files.Xml;

namespace VslamEval.Rendering.Setups;

/// <summary>
/// A value that the setup hands to its scene, from a <c>declare</c> element. It is exactly one of a number, a text and
/// a file.
/// </summary>
/// <param name="Name">The identifier by which the scene reads the value.</param>
/// <param name="Place">Where the setup declares it, for messages.</param>
/// <param name="Number">The value, if it is a number.</param>
/// <param name="Text">The value, if it is a text.</param>
/// <param name="File">The path, if the value is a file.</param>
internal sealed partial record Declaration(
    string Name,
    Place Place,
    double? Number = null,
    string? Text = null,
    string? File = null
)
{
    private static readonly string[] ValueKinds = ["number", "text", "file"];

    public static Declaration Read(Element element)
    {
        element.Allow(["name", .. ValueKinds]);
        var name = element.Text("name");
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
        if (file is not null && !System.IO.File.Exists(file))
        {
            throw element.Error($"no file \"{file}\". Check the path, which starts at the file that holds it.");
        }

        var number = element.OptionalReal("number", Bounds.Any);
        return new Declaration(name, element.Place, number, element.OptionalText("text"), file);
    }

    /// <summary>Writes the element for a setup file in <paramref name="folder"/>.</summary>
    public void Write(XmlOutput xml, string folder)
    {
        var relativeFile = File is null ? null : Paths.Relative(folder, File);
        xml.Start("declare").Set("name", Name).Set("number", Number).Set("text", Text).Set("file", relativeFile).End();
    }

    [GeneratedRegex(@"\A[A-Za-z][A-Za-z0-9_]{0,39}\z")]
    private static partial Regex Identifier();
}
