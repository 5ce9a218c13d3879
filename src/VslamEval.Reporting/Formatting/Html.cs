using System.Runtime.CompilerServices;
using System.Text;
using VslamEval.Files.Xml;
using VslamEval.Results;

namespace VslamEval.Reporting.Formatting;

/// <summary>
/// A piece of markup, written as an interpolated string. The string's own text is taken as markup, and every hole
/// that is not itself <see cref="Html"/> is escaped, so users' text always stays text.
/// </summary>
/// <example><c>Html heading = $"&lt;h1&gt;{systemName}&lt;/h1&gt;";</c></example>
[InterpolatedStringHandler]
internal sealed class Html(int literalLength, int formattedCount)
{
    private const int ExpectedHoleLength = 16;

    /// <summary>Forbids the page to use the network, whatever it holds.</summary>
    private const string SecurityPolicy =
        "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

    private readonly StringBuilder _markup = new(literalLength + ExpectedHoleLength * formattedCount);

    public static Html Empty => new(literalLength: 0, formattedCount: 0);

    /// <summary>Makes an interpolated string markup where nothing else gives it that type, as in a lambda.</summary>
    public static Html Of(Html markup) => markup;

    /// <summary>Joins pieces of markup, each on a line of its own.</summary>
    public static Html Lines(params IEnumerable<Html> lines) => $"{lines}";

    /// <summary>
    /// A record as data for the page's script. The encoder writes angle brackets as escapes, so no text in the data can
    /// end the script element.
    /// </summary>
    public static Html Json<T>(T data) => Unescaped(ResultJson.ToCompactText(data));

    /// <summary>One of this project's embedded scripts, styles or fragments, as it is.</summary>
    public static Html Resource(string name)
    {
        using var stream = typeof(Html).Assembly.GetManifestResourceStream(name)!;
        using var reader = new StreamReader(stream);
        return Unescaped(reader.ReadToEnd());
    }

    /// <summary>The text of a whole, self-contained page.</summary>
    public static string Page(string title, Html body)
    {
        Html page = $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta http-equiv="Content-Security-Policy" content="{SecurityPolicy}">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <link rel="icon" href="data:,">
            <title>{title}</title>
            <style>{Resource("report.css")}</style>
            </head>
            <body>{body}</body>
            </html>

            """;
        return page.ToString();
    }

    /// <summary>Embeds an SVG as an image, in which no script of its own can run.</summary>
    public static Html Image(byte[] svg, string description) =>
        $"""<img alt="{description}" src="data:image/svg+xml;base64,{Convert.ToBase64String(svg)}">""";

    // The compiler calls these four for the parts of an interpolated string.
    public void AppendLiteral(string markup) => _markup.Append(markup);

    public void AppendFormatted(Html? markup) => _markup.Append(markup?._markup);

    public void AppendFormatted(IEnumerable<Html> lines) => _markup.AppendJoin('\n', lines);

    public void AppendFormatted(object? value)
    {
        var text = FormattableString.Invariant($"{value}");
        _markup.Append(XmlOutput.Escape(text));
    }

    public override string ToString() => _markup.ToString();

    private static Html Unescaped(string trustedMarkup)
    {
        var html = Empty;
        html.AppendLiteral(trustedMarkup);
        return html;
    }
}
