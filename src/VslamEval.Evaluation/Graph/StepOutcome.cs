using VslamEval.Files;

namespace VslamEval.Evaluation.Graph;

/// <summary>What a step has contributed to an evaluation.</summary>
/// <param name="Name">The step's name.</param>
/// <param name="Skipped">Whether it was up to date, so that its files and warnings are those of an earlier run.</param>
/// <param name="Files">The names of its files within the evaluation's folder.</param>
/// <param name="Warnings">Its own warnings, without those of the steps before it.</param>
internal sealed record StepOutcome(
    string Name,
    bool Skipped,
    IReadOnlyList<string> Files,
    IReadOnlyList<Warning> Warnings
);
