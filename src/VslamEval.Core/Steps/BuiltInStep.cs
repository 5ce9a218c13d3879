namespace VslamEval;

/// <summary>A step of our own.</summary>
internal abstract class BuiltInStep(string name, string[] needs, string[] produces) : IEvaluationStep
{
    protected const string Log = StepContext.Log;
    protected const string Sequence = StepContext.SequenceSource;

    public string Name => name;

    public IReadOnlyList<string> Needs => needs;

    public IReadOnlyList<string> Produces => produces;

    public virtual string Settings => "";

    public virtual Task RunAsync(StepContext context, CancellationToken cancellationToken)
    {
        Run(context, cancellationToken);
        return Task.CompletedTask;
    }

    /// <summary>For a step that starts no process.</summary>
    protected virtual void Run(StepContext context, CancellationToken cancellation) =>
        throw new NotSupportedException();
}
