namespace VslamEval.Evaluation.Graph;

/// <summary>An input that no step produces, which is the log or the sequence.</summary>
/// <param name="Path">Its file or its folder.</param>
/// <param name="Hash">The hash of all in it that a step's results can depend on.</param>
internal sealed record StepSource(string Path, string Hash);
