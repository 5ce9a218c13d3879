namespace VslamEval;

/// <summary>
/// One step of an evaluation. It says which files it needs and produces, and the resolver does the rest: it orders
/// the steps, runs independent ones at once, and skips those whose inputs have not changed.
/// </summary>
public interface IEvaluationStep
{
    /// <summary>The name for <c>--only</c> and for messages.</summary>
    string Name { get; }

    /// <summary>
    /// <c>log</c>, <c>sequence</c>, or files that other steps produce, such as <c>data/trajectory.dat</c>.
    /// A name with a <c>*</c> stands for every such file that another step produces.
    /// </summary>
    IReadOnlyList<string> Needs { get; }

    /// <summary>Files below the evaluation's folder. With a <c>*</c> in a name, any number of such files.</summary>
    IReadOnlyList<string> Produces { get; }

    /// <summary>Whatever else decides the result. The step runs again when this text changes.</summary>
    string Settings => "";

    /// <summary>Writes the files. They are put in place only once this has returned.</summary>
    Task RunAsync(StepContext context, CancellationToken cancellationToken);
}
