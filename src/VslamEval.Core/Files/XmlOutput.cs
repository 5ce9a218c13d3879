using System.Globalization;
using System.Text;
using System.Xml;

namespace VslamEval;

/// <summary>Writes our XML: an element a line, values in attributes, numbers that read back exactly.</summary>
internal sealed class XmlOutput(TextWriter writer)
{
    private readonly Stack<string> _open = [];
    private bool _inTag;

    public static void Save(string path, Action<XmlOutput> write) =>
        AtomicFile.WriteText(path, writer => write(new(writer)));

    public static string ToText(Action<XmlOutput> write)
    {
        using var writer = new StringWriter(CultureInfo.InvariantCulture);
        write(new(writer));
        return writer.ToString();
    }

    /// <summary>Text that stays text in XML, SVG and HTML. Characters that XML cannot hold become question marks.</summary>
    public static string Escape(string text)
    {
        var escaped = new StringBuilder(text.Length);
        foreach (var rune in text.EnumerateRunes())
        {
            escaped.Append(
                rune.Value switch
                {
                    '&' => "&amp;",
                    '<' => "&lt;",
                    '>' => "&gt;",
                    '"' => "&quot;",
                    '\t' or '\n' or '\r' => $"&#{rune.Value};",
                    _ => rune.IsBmp && (!XmlConvert.IsXmlChar((char)rune.Value) || rune == Rune.ReplacementChar)
                        ? "?"
                        : rune.ToString(),
                }
            );
        }

        return escaped.ToString();
    }

    public XmlOutput Start(string name)
    {
        FinishTag();
        Indent();
        writer.Write('<');
        writer.Write(name);
        _open.Push(name);
        _inTag = true;
        return this;
    }

    /// <summary>A null value writes nothing.</summary>
    public XmlOutput Set(string name, string? value) => value is null ? this : SetRaw(name, Escape(value));

    public XmlOutput Set(string name, double? value) => value is { } number ? SetFormatted(name, number + 0.0) : this;

    public XmlOutput Set(string name, long value) => SetFormatted(name, value);

    public XmlOutput Set(string name, ReadOnlySpan<double> values)
    {
        Span<char> text = stackalloc char[values.Length * 26];
        var length = 0;
        foreach (var value in values)
        {
            (value + 0.0).TryFormat(text[length..], out var written, default, CultureInfo.InvariantCulture);
            length += written;
            text[length++] = ' ';
        }

        return SetRaw(name, text[..(length - 1)]);
    }

    /// <summary>Closes the start tag now, so that a flush leaves it whole on disk.</summary>
    public void FinishTag()
    {
        if (_inTag)
        {
            writer.Write(">\n");
            _inTag = false;
        }
    }

    public XmlOutput End()
    {
        var name = _open.Pop();
        if (_inTag)
        {
            writer.Write("/>\n");
            _inTag = false;
        }
        else
        {
            Indent();
            writer.Write($"</{name}>\n");
        }

        return this;
    }

    private XmlOutput SetFormatted<T>(string name, T value)
        where T : ISpanFormattable
    {
        Span<char> text = stackalloc char[32];
        value.TryFormat(text, out var length, default, CultureInfo.InvariantCulture);
        return SetRaw(name, text[..length]);
    }

    private XmlOutput SetRaw(string name, ReadOnlySpan<char> value)
    {
        writer.Write(' ');
        writer.Write(name);
        writer.Write("=\"");
        writer.Write(value);
        writer.Write('"');
        return this;
    }

    private void Indent()
    {
        for (var level = 0; level < _open.Count; level++)
        {
            writer.Write("  ");
        }
    }
}
