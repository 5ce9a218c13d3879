using VslamEval.Files;
using VslamEval.Files.Xml;

namespace VslamEval.Calibrations.Documents;

/// <summary>Reads another tool's file of keys and values, in whichever syntax its content shows.</summary>
internal static class Document
{
    /// <summary>Returns the map of the file's outermost keys.</summary>
    public static Node Load(string path) => IsXml(path) ? OpenCvXmlFile.Load(path) : YamlFile.Load(path);

    /// <summary>Whether the file is XML, or meant to be, and not that of OpenCV.</summary>
    public static bool IsOurXml(string path) => IsXml(path) && XmlInput.RootOf(path)?.Name != OpenCvXmlFile.RootName;

    private static bool IsXml(string path)
    {
        using var reader = TextFile.Open(path);
        var start = new char[Limits.NameLength];
        var length = reader.ReadBlock(start);
        var text = start.AsSpan(0, length).TrimStart();
        return text.IsEmpty ? Path.GetExtension(path) == ".xml" : text[0] == '<';
    }
}
