namespace VslamEval;

/// <summary>A file or setting that its author must correct. The message names the place, the cause and the remedy.</summary>
public sealed class InputException : Exception
{
    /// <summary>An error whose message says all.</summary>
    public InputException(string message)
        : base(message) { }

    /// <summary>An error that another one revealed.</summary>
    public InputException(string message, Exception innerException)
        : base(message, innerException) { }
}

/// <summary>Where something was written: a file with its line (0 for none), or a command-line option.</summary>
internal readonly record struct Place(string File, int Line = 0)
{
    public InputException Error(string message) => new($"{this}: {message}");

    /// <summary>Relative paths start at the file that holds them. Backslashes count as separators, as files saved on Windows have them.</summary>
    public string Resolve(string path)
    {
        var literal = Path.Combine(Path.GetDirectoryName(File) ?? "", path);
        return Paths.Tidy(
            Path.Exists(literal) ? literal : Path.Combine(Path.GetDirectoryName(File) ?? "", path.Replace('\\', '/'))
        );
    }

    public override string ToString() => Line > 0 ? $"{File}:{Line}" : File;
}
