using VslamEval.Steps;

namespace VslamEval.Reporting.Plots;

/// <summary>
/// Gives the path of a result file by its name in <see cref="ResultFiles"/>. With it, the same code reads the inputs of
/// an evaluation step, the drafts of <c>score</c>, and the finished evaluation of a compared log.
/// </summary>
internal delegate string ResultPaths(string name);
