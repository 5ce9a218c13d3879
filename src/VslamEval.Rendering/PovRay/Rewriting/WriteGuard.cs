using VslamEval.Rendering.PovRay.Language;
using VslamEval.Rendering.PovRay.Running;

namespace VslamEval.Rendering.PovRay.Rewriting;

/// <summary>Keeps a scene that is not trusted from writing files.</summary>
internal static class WriteGuard
{
    public const string HowToTrust =
        "A scene is a program, and can overwrite any of your files. If you trust this one, add --trust-scene.";

    private const string Mark = "VSLAMEVAL_WRITES";

    /// <summary>
    /// Ends the parse where a file would be opened for writing. The scene is not refused outright, since a macro that
    /// could write, and is never called, does no harm.
    /// </summary>
    public static void Rewrite(SceneText source, SceneToken token)
    {
        if (Writes(token))
        {
            source.Replace(token, $" #error \"{Mark}\" ");
        }
    }

    /// <summary>Whether a token opens a file for writing. The directive <c>#write</c> only uses an open one.</summary>
    public static bool Writes(SceneToken token) =>
        token.Text is "append" or "save_file" || (token.Text == "write" && token.Before != '#');

    /// <summary>Whether an error is the one that <see cref="Rewrite"/> has put in.</summary>
    public static bool HasRaised(PovRayError error) => error.Cause.Contains(Mark, StringComparison.Ordinal);

    /// <summary>
    /// Whether a binary file has the words that write a file. It is not rewritten, and POV-Ray would include even an
    /// image as source if it were told to.
    /// </summary>
    public static bool CouldWrite(string binaryFile)
    {
        ReadOnlySpan<byte> bytes = File.ReadAllBytes(binaryFile);
        if (Has(bytes, "save_file"u8))
        {
            return true;
        }

        return Has(bytes, "fopen"u8) && (Has(bytes, "write"u8) || Has(bytes, "append"u8));
    }

    private static bool Has(ReadOnlySpan<byte> bytes, ReadOnlySpan<byte> word) => bytes.IndexOf(word) >= 0;
}
