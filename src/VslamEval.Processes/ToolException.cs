namespace VslamEval.Processes;

/// <summary>
/// A failure that is not the input's fault, such as a missing or crashed program. The message gives the remedy, and is
/// shown to the user as it is.
/// </summary>
internal sealed class ToolException(string message, Exception? cause = null) : Exception(message, cause);
