using System.Runtime.CompilerServices;
using System.Text;

namespace VslamEval.Reporting;

/// <summary>Markup. In an interpolated string of this type, every hole that is not itself markup is escaped, so users' text stays text.</summary>
[InterpolatedStringHandler]
internal sealed class Html(int literalLength, int formattedCount)
{
    private readonly StringBuilder _markup = new(literalLength + 16 * formattedCount);

    public static Html Empty => new(0, 0);

    public static Html Of(Html markup) => markup;

    /// <summary>Data for the page's script. The encoder writes angle brackets as escapes, so no text can end the element.</summary>
    public static Html Json(System.Text.Json.Nodes.JsonNode json)
    {
        var html = Empty;
        html.AppendLiteral(json.ToJsonString());
        return html;
    }

    /// <summary>One of our own embedded files, as it is.</summary>
    public static Html Resource(string name)
    {
        using var reader = new StreamReader(typeof(Html).Assembly.GetManifestResourceStream(name)!);
        var html = new Html(0, 0);
        html.AppendLiteral(reader.ReadToEnd());
        return html;
    }

    /// <summary>A whole page. Its policy forbids the network, whatever it holds.</summary>
    public static string Page(string title, Html body) =>
        Of(
                $"""
                <!DOCTYPE html>
                <html lang="en">
                <head>
                <meta charset="utf-8">
                <meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
                <meta name="viewport" content="width=device-width, initial-scale=1">
                <link rel="icon" href="data:,">
                <title>{title}</title>
                <style>{Resource("report.css")}</style>
                </head>
                <body>{body}</body>
                </html>

                """
            )
            .ToString();

    /// <summary>An SVG as an image, in which no script of its own can run.</summary>
    public static Html Image(byte[] svg, string description) =>
        $"""<img alt="{description}" src="data:image/svg+xml;base64,{Convert.ToBase64String(svg)}">""";

    public void AppendLiteral(string markup) => _markup.Append(markup);

    public void AppendFormatted(Html? markup) => _markup.Append(markup?._markup);

    public void AppendFormatted(IEnumerable<Html> parts) => _markup.AppendJoin('\n', parts);

    public void AppendFormatted(object? text) =>
        _markup.Append(XmlOutput.Escape(FormattableString.Invariant($"{text}")));

    public override string ToString() => _markup.ToString();
}
