using System.CommandLine;
using VslamEval.Files;
using VslamEval.Files.Xml;
using VslamEval.Sequences;

namespace VslamEval.Cli.Options;

/// <summary>
/// Reads and checks the values of options. A value is wrapped in an XML element and read by the same code as an
/// attribute, so that both take the same forms and give the same errors. An option that is not given reads as null.
/// </summary>
internal static class Arguments
{
    private const string ValueAttribute = "value";
    private const int MaxJobs = 1024;

    public static double? Real(ParseResult parsed, Option<string> option, Bounds bounds) =>
        AsElement(parsed, option)?.Real(ValueAttribute, bounds);

    public static int? Integer(ParseResult parsed, Option<string> option, int min, int max) =>
        AsElement(parsed, option)?.Integer(ValueAttribute, min, max);

    public static string? Choice(ParseResult parsed, Option<string> option, params string[] choices) =>
        AsElement(parsed, option)?.Choice(ValueAttribute, choices);

    public static T? Choice<T>(ParseResult parsed, Option<string> option)
        where T : struct, Enum => AsElement(parsed, option)?.OptionalChoice<T>(ValueAttribute);

    public static double[]? Reals(ParseResult parsed, Option<string> option) =>
        AsElement(parsed, option)?.Reals(ValueAttribute);

    public static Timestamp? Time(ParseResult parsed, Option<string> option) =>
        AsElement(parsed, option)?.Time(ValueAttribute);

    public static Oracle? Oracle(ParseResult parsed, Option<string> option) =>
        AsElement(parsed, option) is { } element ? OracleData.Parse(element, ValueAttribute) : null;

    /// <summary>The <c>KEY=VALUE</c> pairs of an option that may be repeated.</summary>
    public static IEnumerable<Field> Settings(ParseResult parsed, Option<string[]> option)
    {
        foreach (var text in parsed.GetValue(option) ?? [])
        {
            if (text.Split('=', count: 2) is not [{ Length: > 0 } key, var value])
            {
                throw new InputException($"{option.Name} \"{text}\" has no value. Write KEY=VALUE.");
            }

            yield return new Field(key.Trim(), value.Trim(), new Place(option.Name));
        }
    }

    /// <summary>The distinct items of a list that is separated by commas or spaces.</summary>
    /// <param name="parsed">The command line.</param>
    /// <param name="option">The option that holds the list.</param>
    /// <param name="read">Reads one item from the attribute <c>value</c> of the element that it gets.</param>
    public static T[]? List<T>(ParseResult parsed, Option<string> option, Func<Element, T> read)
    {
        var list = parsed.GetValue(option);
        if (list is null)
        {
            return null;
        }

        // A list without items is read as one empty item, which the reader refuses in its own words.
        var texts = list.Split([',', ' '], StringSplitOptions.RemoveEmptyEntries).DefaultIfEmpty("");
        var items = texts.Select(text => read(ElementHolding(option, text)));
        return [.. items.Distinct()];
    }

    public static int? Jobs(ParseResult parsed, Option<int?> option)
    {
        var jobs = parsed.GetValue(option);
        if (jobs is < 1 or > MaxJobs)
        {
            throw new InputException($"--jobs is out of range. It must be from 1 to {MaxJobs}.");
        }

        return jobs;
    }

    /// <summary>Adds groups of options that several commands share, and returns the command.</summary>
    public static Command With(this Command command, params Option[][] groups)
    {
        foreach (var option in groups.SelectMany(group => group))
        {
            command.Options.Add(option);
        }

        return command;
    }

    private static Element? AsElement(ParseResult parsed, Option<string> option) =>
        parsed.GetValue(option) is { } text ? ElementHolding(option, text) : null;

    /// <summary>An element whose errors name the option where they would name a file and a line.</summary>
    private static Element ElementHolding(Option option, string text)
    {
        var place = new Place(option.Name);
        var value = new Field(ValueAttribute, text, place);
        return new Element("option", place, [value], children: []);
    }
}
