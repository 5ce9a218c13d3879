namespace VslamEval;

/// <summary>The exception that is thrown for a file or a setting that its author must correct.</summary>
/// <remarks>
/// The message names the place, the cause and the remedy, and is meant to be shown to the user as it is. The
/// command-line tool prints it, and ends with exit code 2.
/// </remarks>
public sealed class InputException : Exception
{
    /// <summary>Creates the exception.</summary>
    /// <param name="message">Where the mistake is, what is wrong, and how to correct it.</param>
    public InputException(string message)
        : base(message) { }

    /// <summary>Creates the exception for a mistake that another exception has revealed.</summary>
    /// <param name="message">Where the mistake is, what is wrong, and how to correct it.</param>
    /// <param name="innerException">The exception that revealed the mistake, such as a parser's.</param>
    public InputException(string message, Exception innerException)
        : base(message, innerException) { }
}
