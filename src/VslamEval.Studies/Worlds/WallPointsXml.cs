using System.Text.RegularExpressions;
using VslamEval.Files;
using VslamEval.Files.Xml;

namespace VslamEval.Studies.Worlds;

/// <summary>
/// Reads the <c>points</c> of a world's walls. People write a comma between x and y as in SVG, between points as in
/// well-known text, or as a decimal mark. "2,2 2,4 4,4 4,2" is four points in the first style and two in the last, and
/// no count tells them apart. Such a list is read as the rest of its file shows, and refused if that shows nothing.
/// </summary>
internal sealed partial class WallPointsXml
{
    private const string Attribute = "points";
    private const int NumbersOfShortestWall = 4;
    private const int QuotedLength = 60;

    /// <summary>The attributes in a world that hold one number, in which a comma can only be a decimal mark.</summary>
    private static readonly string[] SingleNumbers = ["x", "y", "heading", "thickness", "landmarkSpacing", "radius"];

    private readonly Commas _commasOfFile;

    public WallPointsXml(Element world)
    {
        var uses = world.ChildrenNamed("wall").Select(wall => CommasOf(wall.OptionalText(Attribute) ?? "")).ToList();
        var hasSeparators = uses.Contains(Commas.Separators);
        var hasDecimalMarks = uses.Contains(Commas.DecimalMarks) || world.Children.Append(world).Any(HasDecimalComma);
        _commasOfFile = (hasSeparators, hasDecimalMarks) switch
        {
            (true, false) => Commas.Separators,
            (false, true) => Commas.DecimalMarks,
            _ => Commas.Either,
        };
    }

    private enum Commas
    {
        /// <summary>No comma stands between two digits.</summary>
        None,
        Separators,
        DecimalMarks,
        Either,
    }

    /// <summary>Returns x and y of each point in turn.</summary>
    public double[] ReadNumbers(Element wall)
    {
        var text = wall.Text(Attribute);
        var words = NumberList.Words(text);
        var ownCommas = CommasOf(text);
        return (ownCommas == Commas.Either ? _commasOfFile : ownCommas) switch
        {
            Commas.Either => throw wall.Error(DescribeBothReadings(text, words), Attribute),
            Commas.Separators => wall.Reals(Attribute, NumberList.SplitAtCommas(words)),
            _ => wall.Reals(Attribute, words),
        };
    }

    private static Commas CommasOf(string text)
    {
        var words = NumberList.Words(text);
        if (!words.Any(word => word.Contains(',')))
        {
            return Commas.None;
        }

        if (NumberList.MustSplitAtCommas(words) || BracketedPair().IsMatch(text))
        {
            return Commas.Separators;
        }

        var separatesXFromY = words.All(word => word.Contains(','));
        var separatesPoints = text.Split(',').All(point => NumberList.Words(point).Length == 2);
        if ((!separatesXFromY && !separatesPoints) || HasMarkedPointsOfTwoWords(text))
        {
            return Commas.DecimalMarks;
        }

        var wordsMakeAWall = words.Length >= NumbersOfShortestWall && words.Length % 2 == 0;
        return wordsMakeAWall ? Commas.Either : Commas.Separators;
    }

    /// <summary>
    /// Whether the list sets its points apart, as "0,5 0,5; 4,5 0,5" does, and so has a word for each number.
    /// </summary>
    private static bool HasMarkedPointsOfTwoWords(string text)
    {
        var points = BetweenPoints().Split(text).Select(NumberList.Words).Where(words => words.Length > 0).ToList();
        return points.Count > 1 && points.All(words => words.Length == 2);
    }

    private static bool HasDecimalComma(Element element) =>
        SingleNumbers.Any(attribute => element.OptionalText(attribute)?.Contains(',') == true);

    private static string DescribeBothReadings(string text, string[] words)
    {
        static string Spell(IEnumerable<string> numbers) =>
            Excerpt.Of(string.Join("  ", numbers.Chunk(2).Select(point => string.Join(' ', point))), QuotedLength);

        var separated = NumberList.SplitAtCommas(words);
        var decimals = words.Select(word => word.Replace(',', '.'));
        return $"points=\"{Excerpt.Of(text, QuotedLength)}\" could be {separated.Length / 2} points, "
            + $"\"{Spell(separated)}\", or {words.Length / 2} points with decimal commas, \"{Spell(decimals)}\". "
            + "Write one of those.";
    }

    /// <summary>
    /// Matches a point such as (2,4), which would be a single number if its comma were a decimal mark.
    /// </summary>
    [GeneratedRegex(@"[(\[] *[^\s;,()\[\]]+,[^\s;,()\[\]]+ *[)\]]")]
    private static partial Regex BracketedPair();

    /// <summary>
    /// Matches a semicolon, a bracket, a comma before a space, or the two spaces of our own examples.
    /// </summary>
    [GeneratedRegex(@"[;)\]]|, |(?<! )  (?! )")]
    private static partial Regex BetweenPoints();
}
