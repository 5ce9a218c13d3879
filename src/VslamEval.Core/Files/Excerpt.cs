namespace VslamEval.Files;

/// <summary>Shortens what a file holds, so that an error that quotes it stays readable.</summary>
internal static class Excerpt
{
    private const int QuotedLength = 200;
    private const string Gap = " ... ";

    /// <summary>Returns a text as it is if it is short enough, and else its start and its end.</summary>
    public static string Of(string text, int maxLength = QuotedLength)
    {
        if (text.Length <= maxLength)
        {
            return text;
        }

        var partLength = (maxLength - Gap.Length) / 2;
        return string.Concat(text.AsSpan(0, partLength), Gap, text.AsSpan(text.Length - partLength));
    }
}
