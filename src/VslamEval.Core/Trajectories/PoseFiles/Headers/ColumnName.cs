using System.Text.RegularExpressions;
using VslamEval.Files;
using VslamEval.Trajectories.PoseFiles.Columns;

namespace VslamEval.Trajectories.PoseFiles.Headers;

/// <summary>The name of a column, taken apart. "posX [mm]", "pos_x_mm" and "/pos/x (mm)" all give the same.</summary>
/// <param name="Text">The name as the header has it.</param>
/// <param name="Words">Its words and numbers in lower case, without the unit.</param>
/// <param name="Unit">The unit that it states, if any.</param>
internal sealed partial record ColumnName(string Text, string[] Words, ColumnUnit? Unit)
{
    /// <summary>A longer text is no name.</summary>
    private const int MaxLength = 400;

    private const string RotationStems = "quat|quaternion|ori|orient|orientation|rot|rotation";

    /// <summary>The words of columns that stand beside a pose and have its axes, but are no part of it.</summary>
    private static readonly string[] OtherQuantities =
    [
        .. "vel velocity speed twist linear lin angular rate omega dot delta diff".Split(' '),
        .. "acc accel acceleration gyr gyro bias bg ba mag force torque gravity".Split(' '),
        .. "cov covariance var variance std stddev sd sigma err error accuracy residual".Split(' '),
    ];

    /// <summary>
    /// The letters that stand for such quantities at the start of a name, as in "vx" or "b_w_RS_S_x".
    /// </summary>
    private static readonly string[] OtherSymbols = ["v", "w", "a", "b", "g", "d", "s"];

    /// <summary>Whether it names a velocity, a bias, an uncertainty or the like.</summary>
    public bool IsOtherQuantity => HasAny(OtherQuantities) || (Words.Length > 1 && OtherSymbols.Contains(Words[0]));

    /// <summary>The name as a message shows it.</summary>
    public string Quoted => $"\"{Excerpt.Of(Text)}\"";

    public static ColumnName Parse(string text)
    {
        text = text.Trim();
        if (text.Length > MaxLength)
        {
            return new ColumnName(text, ["unknown"], Unit: null);
        }

        var words = WordsOf(Brackets().Replace(text, " "));
        ColumnUnit? unit = null;
        foreach (Match brackets in Brackets().Matches(text))
        {
            var inside = brackets.Value[1..^1].Trim();
            unit ??= ColumnUnit.Named(inside);
            if (PerSecond().IsMatch(inside))
            {
                words.Insert(0, "rate");
            }
            else if (IndexOrAxis().IsMatch(inside))
            {
                words.Add(inside.ToLowerInvariant());
            }
        }

        // A unit alone, as in "nsec", names a time.
        var unitAtEnd = words is [.., var last and not "in"] ? ColumnUnit.Named(last) : null;
        if (unitAtEnd is not null && (words.Count > 1 || unitAtEnd.Quantity == Quantity.Time))
        {
            words.RemoveAt(words.Count - 1);
            words.Remove("in");
            unit ??= unitAtEnd;
        }

        var isUnitAlone = words.Count == 0 && unit?.Quantity == Quantity.Time;
        return new ColumnName(text, isUnitAlone ? ["time"] : [.. words], unit);
    }

    public bool HasAny(params ReadOnlySpan<string> wanted) => Words.AsSpan().ContainsAny(wanted);

    private static List<string> WordsOf(string text)
    {
        var words = new List<string>();
        foreach (Match match in Word().Matches(text))
        {
            var word = match.Value.ToLowerInvariant();
            var compound = Compound().Match(word);
            words.AddRange(compound.Success ? [compound.Groups["stem"].Value, compound.Groups["axis"].Value] : [word]);
        }

        return words;
    }

    [GeneratedRegex(@"\[[^\]]*\]|\([^)]*\)")]
    private static partial Regex Brackets();

    [GeneratedRegex(@"/ ?s|s\^?-[12]")]
    private static partial Regex PerSecond();

    [GeneratedRegex(@"\A([0-9]+|[wxyzWXYZ])\z")]
    private static partial Regex IndexOrAxis();

    /// <summary>Matches a word, a number or the degree sign. A capital starts a new word, as in "posX".</summary>
    [GeneratedRegex(@"\p{Lu}+(?!\p{Ll})|\p{Lu}?\p{Ll}+|[0-9]+|°")]
    private static partial Regex Word();

    /// <summary>Matches a word with an axis joined to it, such as "qx", "posy" or "zpos".</summary>
    [GeneratedRegex(
        $@"\A((?<stem>[a-w]|b[ag]|pos|position|trans|translation|vel|acc|{RotationStems})(?<axis>[xyz])"
            + $@"|(?<stem>[qro]|{RotationStems})(?<axis>w)|(?<axis>[xyz])(?<stem>pos|rot))\z"
    )]
    private static partial Regex Compound();
}
