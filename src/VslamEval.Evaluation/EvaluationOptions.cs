using VslamEval.Evaluation.Trajectories;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Evaluation;

/// <summary>How a log is to be evaluated.</summary>
internal sealed record EvaluationOptions
{
    public Protocol Protocol { get; init; } = new();

    /// <summary>What turns the logged poses into our conventions, for a system that logs in others.</summary>
    public PoseCorrection Correction { get; init; } = new();

    /// <summary>The frames by which each pose is moved to a later one before the trajectory is scored.</summary>
    public int FrameShift { get; init; }

    /// <summary>The feature whose own scatter is wanted. By default it is the one measured most often.</summary>
    public long? Feature { get; init; }

    /// <summary>The sequence's folder, if it has moved from where the log says.</summary>
    public string? Sequence { get; init; }

    /// <summary>Whether to let the sequence's scene write files, in this evaluation and in all later ones.</summary>
    public bool TrustScene { get; init; }

    /// <summary>The names of the steps to run, together with those that they need. Empty means all steps.</summary>
    public IReadOnlyList<string> Only { get; init; } = [];

    /// <summary>The folders that hold a user's own steps.</summary>
    public IReadOnlyList<string> StepFolders { get; init; } = [];

    /// <summary>Steps beyond those that find the truth and the errors, such as the plots and the report.</summary>
    public IReadOnlyList<IEvaluationStep> MoreSteps { get; init; } = [];

    /// <summary>
    /// An empty folder to evaluate into, so that nothing is written beside the log. What is up to date in the log's own
    /// evaluation is copied there. If all of it is, that evaluation is the result, and this folder stays empty.
    /// </summary>
    public string? SideFolder { get; init; }

    /// <summary>Is called with each step's name as it starts, from any thread.</summary>
    public Action<string> Starting { get; init; } = _ => { };
}
