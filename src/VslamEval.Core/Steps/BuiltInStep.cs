namespace VslamEval.Steps;

/// <summary>
/// The base of the evaluation steps that come with VslamEval. A step overrides <see cref="Run"/>, or
/// <see cref="RunAsync"/> if it waits for another process.
/// </summary>
internal abstract class BuiltInStep(string name, string[] needs, string[] produces) : IEvaluationStep
{
    /// <summary>The entry of <see cref="Needs"/> that stands for the log.</summary>
    protected const string Log = StepContext.Log;

    /// <summary>The entry of <see cref="Needs"/> that stands for the sequence.</summary>
    protected const string Sequence = StepContext.SequenceSource;

    public string Name => name;

    public IReadOnlyList<string> Needs => needs;

    public IReadOnlyList<string> Produces => produces;

    public virtual string Settings => "";

    /// <summary>Whether the step leaves out those of its files for which it has no data.</summary>
    public virtual bool MayOmitFiles => false;

    public virtual Task RunAsync(StepContext context, CancellationToken cancellationToken)
    {
        Run(context, cancellationToken);
        return Task.CompletedTask;
    }

    /// <summary>Does the work of a step that has nothing to wait for.</summary>
    protected virtual void Run(StepContext context, CancellationToken cancellation) =>
        throw new NotSupportedException();
}
