using System.Text.RegularExpressions;
using VslamEval.Files.Xml;

namespace VslamEval.Experiments.Batches;

/// <summary>Expands the <c>vary</c> elements of a batch or of a system into all combinations of their values.</summary>
internal static partial class Sweep
{
    public const int MaxRuns = 100_000;

    /// <summary>
    /// The Cartesian product, in which the last <c>vary</c> changes fastest. An element that varies nothing has one
    /// point, without fields.
    /// </summary>
    public static List<SweepPoint> Expand(Element parent)
    {
        List<SweepPoint> points = [new SweepPoint([])];
        foreach (var vary in parent.ChildrenNamed("vary"))
        {
            points = Multiply(points, vary);
        }

        return points;
    }

    /// <summary>Extends each point by each value of one more <c>vary</c> element.</summary>
    private static List<SweepPoint> Multiply(List<SweepPoint> points, Element vary)
    {
        vary.Allow(["name", "values"]);
        var name = vary.Text("name");
        var values = ReadValues(vary);

        var isVariedAlready = points[0].Fields.Any(field => field.Name == name);
        var repeatsAValue = values.Distinct().Count() < values.Count;
        if (isVariedAlready || repeatsAValue || values.Count == 0)
        {
            throw vary.Error(
                $"\"{name}\" is varied twice, or has a value twice. Give it one list of different values."
            );
        }

        if ((long)points.Count * values.Count > MaxRuns)
        {
            throw vary.Error($"this makes more than {MaxRuns} runs, which is the limit. Split the batch.");
        }

        var product = new List<SweepPoint>();
        foreach (var point in points)
        {
            foreach (var value in values)
            {
                product.Add(new SweepPoint([.. point.Fields, new Field(name, value, vary.Place)]));
            }
        }

        return product;
    }

    /// <summary>Splits the values at spaces and semicolons. A value in single quotes is taken as it stands.</summary>
    private static List<string> ReadValues(Element vary)
    {
        var values = new List<string>();
        foreach (Match match in QuotedOrBareValue().Matches(vary.Text("values")))
        {
            var quoted = match.Groups["quoted"];
            if (quoted.Success)
            {
                values.Add(quoted.Value);
                continue;
            }

            // A comma at the end separates, as in "1, 2". One inside, as in "1,5", might be a decimal comma.
            var value = match.Value.TrimEnd(',');
            if (value.Contains(','))
            {
                throw vary.Error(
                    $"\"{match.Value}\" could be one value or several. "
                        + "Set values apart by spaces, write decimals with a point, or put it in single quotes."
                );
            }

            values.Add(value);
        }

        return values;
    }

    [GeneratedRegex(@"'(?<quoted>[^']*)'|[^\s;]+")]
    private static partial Regex QuotedOrBareValue();
}
