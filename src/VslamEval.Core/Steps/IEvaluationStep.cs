namespace VslamEval;

/// <summary>One step of an evaluation. Implement it to add a metric or a plot of your own.</summary>
/// <remarks>
/// <para>
/// A step declares which files it needs and produces, and the evaluation does the rest: it orders the steps, runs
/// independent ones at once, and skips those whose inputs, code and settings have not changed.
/// </para>
/// <para>
/// Build the step into a class library, name that in a file <c>NAME.step.xml</c> as
/// <c>&lt;step assembly="MySteps.dll"/&gt;</c>, and pass the file's folder to <c>vslameval evaluate --steps</c>.
/// </para>
/// </remarks>
/// <example>
/// <code><![CDATA[
/// public sealed class FeatureCount : IEvaluationStep
/// {
///     public string Name => "feature-count";
///     public IReadOnlyList<string> Needs => ["log"];
///     public IReadOnlyList<string> Produces => ["figures/count.json"];
///
///     public Task RunAsync(StepContext context, CancellationToken cancellationToken)
///     {
///         using var log = context.OpenLog();
///         var count = log.ReadFrames().Sum(frame => frame.Features.Count);
///         var json = $"{{ \"features\": {count} }}";
///         return File.WriteAllTextAsync(context.Output("figures/count.json"), json, cancellationToken);
///     }
/// }
/// ]]></code>
/// </example>
public interface IEvaluationStep
{
    /// <summary>The step's name, for <c>--only</c> and for messages.</summary>
    string Name { get; }

    /// <summary>
    /// What the step reads: <c>log</c>, <c>sequence</c>, or files that other steps produce, such as
    /// <c>data/trajectory.dat</c>. A name with a <c>*</c> stands for every matching file that another step produces.
    /// </summary>
    IReadOnlyList<string> Needs { get; }

    /// <summary>
    /// The files that the step writes, below the evaluation's folder. A name with a <c>*</c> stands for any number of
    /// matching files. <c>figures/NAME.json</c> becomes <c>steps.NAME</c> in the summary, and <c>plots/NAME.svg</c>
    /// becomes a plot in the report.
    /// </summary>
    IReadOnlyList<string> Produces { get; }

    /// <summary>Whatever else decides the result, as text. The step runs again when this text changes.</summary>
    string Settings => "";

    /// <summary>Writes the step's files. They are put in place only once the step has succeeded.</summary>
    /// <param name="context">Gives the paths of the step's inputs and outputs.</param>
    /// <param name="cancellationToken">Signals that the evaluation is being stopped.</param>
    /// <returns>A task that ends when all files are written.</returns>
    Task RunAsync(StepContext context, CancellationToken cancellationToken);
}
