namespace VslamEval.Processes;

/// <summary>A failure that is not the input's fault, such as a missing or crashed program. The message gives the remedy.</summary>
internal sealed class ToolException(string message, Exception? cause = null) : Exception(message, cause);
