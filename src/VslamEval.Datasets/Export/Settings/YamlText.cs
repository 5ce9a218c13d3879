using System.Globalization;
using System.Text.Json;

namespace VslamEval.Datasets.Export.Settings;

/// <summary>Values as the YAML files of other systems need them.</summary>
internal static class YamlText
{
    /// <summary>
    /// A number that always has a decimal point, so that it is read as a real. Adding zero turns -0 into 0.
    /// </summary>
    public static string Real(double value) =>
        (value + 0.0).ToString("0.0################", CultureInfo.InvariantCulture);

    public static string List(IEnumerable<double> values) => $"[{string.Join(", ", values.Select(Real))}]";

    /// <summary>Any text as a quoted string. YAML takes JSON's quotes and escapes.</summary>
    public static string Quoted(string text) => JsonSerializer.Serialize(text);
}
