using VslamEval.Files;

namespace VslamEval.Evaluation.Graph;

/// <summary>
/// The steps of an evaluation, and which must come before which. A step depends on those that produce the files it
/// needs. A graph that could not run is refused when it is built, before any step has started.
/// </summary>
internal sealed class StepGraph
{
    /// <summary>The inputs that no step produces.</summary>
    private static readonly string[] Sources = [StepContext.Log, StepContext.SequenceSource];

    private readonly IReadOnlyList<IEvaluationStep> _steps;

    // A user's step may define its own equality, so steps are told apart by reference.
    private readonly Dictionary<IEvaluationStep, List<IEvaluationStep>> _dependencies = new(
        ReferenceEqualityComparer.Instance
    );

    /// <exception cref="InputException">Two steps clash, a need is not produced, or the needs form a cycle.</exception>
    public StepGraph(IReadOnlyList<IEvaluationStep> steps)
    {
        _steps = steps;
        foreach (var (index, step) in steps.Index())
        {
            RequireValidNames(step);
            RequireNoClash(step, earlierSteps: steps.Take(index));
            var producers = step.Needs.Except(Sources).SelectMany(need => ProducersOf(need, step));
            _dependencies[step] = [.. producers.Distinct()];
        }

        // Ordering all steps finds any cycle, also among those that no plan will ask for.
        InOrder(steps);
    }

    /// <summary>The steps whose files this one reads.</summary>
    public IReadOnlyList<IEvaluationStep> DependenciesOf(IEvaluationStep step) => _dependencies[step];

    /// <summary>All the steps that this one depends on, directly or through others, in the order of a plan.</summary>
    public IEnumerable<IEvaluationStep> AncestorsOf(IEvaluationStep step) => InOrder([step]).SkipLast(1);

    /// <summary>The steps to run, each after those that it depends on.</summary>
    /// <param name="only">The names of the steps that are wanted. Empty means all steps.</param>
    public List<IEvaluationStep> Plan(IReadOnlyList<string> only)
    {
        var wanted = only.Count == 0 ? _steps : only.Select(StepNamed).ToList();
        return InOrder(wanted);
    }

    private static void RequireValidNames(IEvaluationStep step)
    {
        if (string.IsNullOrWhiteSpace(step.Name) || step.Name != step.Name.Trim())
        {
            throw Error(step, "has a blank name, or blanks around it. Correct it.");
        }

        foreach (var file in step.Produces)
        {
            if (!StepContext.IsPlainName(file) || Sources.Contains(file))
            {
                throw Error(
                    step,
                    $"cannot produce \"{file}\". Name a file below the evaluation's folder, such as \"data/mine.dat\"."
                );
            }
        }
    }

    private static void RequireNoClash(IEvaluationStep step, IEnumerable<IEvaluationStep> earlierSteps)
    {
        foreach (var other in earlierSteps)
        {
            if (other.Name == step.Name)
            {
                throw Error(step, "has the name of another step. Rename it.");
            }

            if (step.Produces.FirstOrDefault(file => MayProduce(other, file)) is { } shared)
            {
                throw Error(step, $"produces \"{shared}\", and so does \"{other.Name}\". Choose another file name.");
            }
        }
    }

    /// <summary>Both the file and the step's products may be patterns with a <c>*</c>.</summary>
    private static bool MayProduce(IEvaluationStep step, string file) =>
        step.Produces.Any(product => StepContext.Matches(file, product) || StepContext.Matches(product, file));

    /// <summary>An error about a step, which leads to its manifest if it is a user's.</summary>
    private static InputException Error(IEvaluationStep step, string complaint)
    {
        var place = step is UserStep userStep ? $"{userStep.Place}: " : "";
        return new InputException($"{place}the step \"{step.Name}\" {complaint}");
    }

    /// <param name="cycle">Steps of which each needs a file of the next, and the last one a file of the first.</param>
    private static InputException CycleError(List<IEvaluationStep> cycle)
    {
        // Only a user's step is in the user's power to correct.
        var culprit = cycle.Find(step => step is UserStep) ?? cycle[0];
        var names = string.Join(" -> ", cycle.Append(cycle[0]).Select(step => step.Name));
        return Error(
            culprit,
            $"is in a cycle, each step needing a file of the next: {names}. Remove one of these needs."
        );
    }

    private IEvaluationStep StepNamed(string name)
    {
        if (_steps.FirstOrDefault(step => step.Name == name) is { } named)
        {
            return named;
        }

        var suggestion = Spelling.Suggest(name, _steps.Select(step => step.Name));
        throw new InputException($"there is no step \"{name}\". {suggestion}");
    }

    private List<IEvaluationStep> ProducersOf(string need, IEvaluationStep consumer)
    {
        // A pattern stands for whatever other steps produce, which may be nothing.
        if (need.Contains('*'))
        {
            return [.. _steps.Where(step => step != consumer && MayProduce(step, need))];
        }

        List<IEvaluationStep> producers = [.. _steps.Where(step => MayProduce(step, need))];
        if (producers.Count == 0)
        {
            var available = _steps.SelectMany(step => step.Produces).Concat(Sources);
            throw Error(
                consumer,
                $"needs \"{need}\", which no step produces.{Spelling.DidYouMean(need, available)} "
                    + "`vslameval list steps` shows what there is."
            );
        }

        return producers;
    }

    /// <summary>Sorts the wanted steps and their ancestors topologically, by a depth-first search.</summary>
    private List<IEvaluationStep> InOrder(IEnumerable<IEvaluationStep> wanted)
    {
        var ordered = new List<IEvaluationStep>();
        foreach (var step in wanted)
        {
            AddAfterDependencies(step, ordered, waiting: []);
        }

        return ordered;
    }

    /// <param name="step">The step to add, unless it is there already.</param>
    /// <param name="ordered">The steps that have their place.</param>
    /// <param name="waiting">
    /// The chain of steps whose needs have led here. To meet one of them again is a cycle.
    /// </param>
    private void AddAfterDependencies(
        IEvaluationStep step,
        List<IEvaluationStep> ordered,
        List<IEvaluationStep> waiting
    )
    {
        var cycleStart = waiting.IndexOf(step);
        if (cycleStart >= 0)
        {
            throw CycleError(waiting[cycleStart..]);
        }

        if (ordered.Contains(step))
        {
            return;
        }

        waiting.Add(step);
        foreach (var dependency in _dependencies[step])
        {
            AddAfterDependencies(dependency, ordered, waiting);
        }

        waiting.Remove(step);
        ordered.Add(step);
    }
}
