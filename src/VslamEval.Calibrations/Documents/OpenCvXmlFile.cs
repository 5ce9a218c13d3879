using System.Text;
using System.Xml;
using VslamEval.Files;
using VslamEval.Files.Xml;

namespace VslamEval.Calibrations.Documents;

/// <summary>
/// Reads the XML that OpenCV's <c>FileStorage</c> writes, into the <see cref="Node"/>s that its YAML would give. An
/// element is a key, and its text is the value.
/// </summary>
internal static class OpenCvXmlFile
{
    public const string RootName = "opencv_storage";

    public static Node Load(string path)
    {
        Limits.RequireFileSize(path, Limits.CalibrationFileMebibytes, "Keep only the calibration.");
        try
        {
            using var reader = new NodeReader(path, wholeDepth: 0);
            reader.Node.MoveToContent();
            return ReadElement(reader) with { Name = "the file", Place = new Place(path) };
        }
        catch (XmlException e)
        {
            throw XmlInput.Malformed(path, e);
        }
    }

    private static Node ReadElement(NodeReader reader)
    {
        var node = new Node(reader.Node.Name, reader.Place);
        var children = new List<Node>();
        var text = new StringBuilder();
        var hasContent = !reader.Node.IsEmptyElement;
        while (hasContent && reader.Read() && reader.Node.NodeType != XmlNodeType.EndElement)
        {
            if (reader.Node.NodeType == XmlNodeType.Element)
            {
                children.Add(ReadElement(reader));
            }
            else
            {
                text.Append(reader.Node.Value);
            }
        }

        return children.Count > 0 ? node with { Entries = children } : node with { Text = text.ToString().Trim() };
    }
}
