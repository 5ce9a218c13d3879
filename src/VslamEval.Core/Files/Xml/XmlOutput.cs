using System.Globalization;
using System.Text;
using System.Xml;

namespace VslamEval.Files.Xml;

/// <summary>
/// Writes our XML formats: one element on each line, all values in attributes, and numbers that read back exactly.
/// Calls can be chained, as in <c>xml.Start("pose").Set("x", 1.5).End()</c>.
/// </summary>
internal sealed class XmlOutput(TextWriter writer)
{
    /// <summary>Room for the text of any one double or long.</summary>
    private const int NumberBufferLength = 32;

    /// <summary>Room for the text of a double in a list, with the space that follows it.</summary>
    private const int ListItemLength = 26;

    /// <summary>The most characters that one character is escaped to, as in <c>&amp;quot;</c>.</summary>
    private const int MaxEscapeLength = 6;

    /// <summary>The longest text that is sure to stay within the limit of a value, however it is escaped.</summary>
    private const int SafeLength = Limits.ValueLength / MaxEscapeLength;

    private readonly Stack<string> _openElements = [];

    /// <summary>Whether the latest start tag still lacks its closing bracket, and so can take attributes.</summary>
    private bool _isStartTagOpen;

    /// <summary>Writes a whole file atomically.</summary>
    public static void Save(string path, Action<XmlOutput> write) =>
        AtomicFile.WriteText(path, writer => write(new XmlOutput(writer)));

    public static string ToText(Action<XmlOutput> write)
    {
        using var writer = new StringWriter(CultureInfo.InvariantCulture);
        write(new XmlOutput(writer));
        return writer.ToString();
    }

    /// <summary>
    /// Escapes text for an attribute or the content of an element in XML, SVG or HTML. Characters that XML cannot hold
    /// become question marks.
    /// </summary>
    public static string Escape(string text)
    {
        var escaped = new StringBuilder(text.Length);
        foreach (var character in text.EnumerateRunes())
        {
            escaped.Append(EscapeCharacter(character));
        }

        return escaped.ToString();
    }

    /// <summary>Whether a text, once it is escaped, is short enough for a value that our reader takes.</summary>
    public static bool Fits(string text) =>
        text.Length <= SafeLength || (text.Length <= Limits.ValueLength && Escape(text).Length <= Limits.ValueLength);

    /// <summary>Leaves out the middle of a text that does not fit. This is for texts that only inform.</summary>
    public static string ShortenToFit(string text) => Fits(text) ? text : Excerpt.Of(text, SafeLength);

    /// <summary>The text that a reader gets back, with question marks for what XML cannot hold.</summary>
    public static string AsReadBack(string text)
    {
        var isPlainAscii = !text.AsSpan().ContainsAnyExceptInRange(' ', '~');
        if (isPlainAscii)
        {
            return text.Trim();
        }

        var characters = text.EnumerateRunes().Select(character => IsWritable(character) ? character.ToString() : "?");
        return string.Concat(characters).Trim();
    }

    /// <summary>Starts an element inside the current one. Set its attributes before starting any child.</summary>
    public XmlOutput Start(string name)
    {
        FinishTag();
        Indent();
        writer.Write('<');
        writer.Write(name);
        _openElements.Push(name);
        _isStartTagOpen = true;
        return this;
    }

    /// <summary>Writes an attribute, unless the value is null.</summary>
    public XmlOutput Set(string name, string? value)
    {
        if (value is not null)
        {
            WriteAttribute(name, Escape(value));
        }

        return this;
    }

    /// <summary>Writes an attribute, unless the value is null.</summary>
    public XmlOutput Set(string name, double? value)
    {
        if (value is { } number)
        {
            WriteNumberAttribute(name, Number.WithoutNegativeZero(number));
        }

        return this;
    }

    public XmlOutput Set(string name, long value)
    {
        WriteNumberAttribute(name, value);
        return this;
    }

    /// <summary>Writes an attribute that holds one or more numbers, separated by spaces.</summary>
    public XmlOutput Set(string name, ReadOnlySpan<double> values)
    {
        Span<char> text = stackalloc char[values.Length * ListItemLength];
        var length = 0;
        foreach (var value in values)
        {
            var number = Number.WithoutNegativeZero(value);
            number.TryFormat(text[length..], out var numberLength, format: default, CultureInfo.InvariantCulture);
            length += numberLength;
            text[length] = ' ';
            length++;
        }

        var withoutLastSpace = text[..(length - 1)];
        WriteAttribute(name, withoutLastSpace);
        return this;
    }

    /// <summary>Closes the start tag without waiting for a child, so that a flush leaves it whole on disk.</summary>
    public void FinishTag()
    {
        if (_isStartTagOpen)
        {
            writer.Write(">\n");
            _isStartTagOpen = false;
        }
    }

    /// <summary>Ends the innermost element that is still open.</summary>
    public XmlOutput End()
    {
        var name = _openElements.Pop();
        if (_isStartTagOpen)
        {
            writer.Write("/>\n");
            _isStartTagOpen = false;
        }
        else
        {
            Indent();
            writer.Write($"</{name}>\n");
        }

        return this;
    }

    /// <summary>
    /// Tabs and line breaks are escaped too, because a parser turns them into spaces in an attribute.
    /// </summary>
    private static string EscapeCharacter(Rune character) =>
        character.Value switch
        {
            '&' => "&amp;",
            '<' => "&lt;",
            '>' => "&gt;",
            '"' => "&quot;",
            '\t' or '\n' or '\r' => $"&#{character.Value};",
            _ => IsWritable(character) ? character.ToString() : "?",
        };

    /// <summary>The replacement character is valid XML, but our reader takes it for a wrong encoding.</summary>
    private static bool IsWritable(Rune character)
    {
        if (!character.IsBmp)
        {
            return true;
        }

        return XmlConvert.IsXmlChar((char)character.Value) && character != Rune.ReplacementChar;
    }

    /// <summary>Formats the number on the stack, since a log writes many of them in each frame.</summary>
    private void WriteNumberAttribute<T>(string name, T value)
        where T : ISpanFormattable
    {
        Span<char> text = stackalloc char[NumberBufferLength];
        value.TryFormat(text, out var length, format: default, CultureInfo.InvariantCulture);
        WriteAttribute(name, text[..length]);
    }

    private void WriteAttribute(string name, ReadOnlySpan<char> escapedValue)
    {
        writer.Write(' ');
        writer.Write(name);
        writer.Write("=\"");
        writer.Write(escapedValue);
        writer.Write('"');
    }

    private void Indent()
    {
        for (var level = 0; level < _openElements.Count; level++)
        {
            writer.Write("  ");
        }
    }
}
