namespace VslamEval.Evaluation;

/// <summary>The steps, and which must come before which.</summary>
internal sealed class StepGraph
{
    private static readonly string[] Sources = [StepContext.Log, StepContext.SequenceSource];

    private readonly IReadOnlyList<IEvaluationStep> _steps;
    private readonly Dictionary<IEvaluationStep, List<IEvaluationStep>> _before = new(
        ReferenceEqualityComparer.Instance
    );

    public StepGraph(IReadOnlyList<IEvaluationStep> steps)
    {
        _steps = steps;
        foreach (var (index, step) in steps.Index())
        {
            CheckAgainst(step, steps.Take(index));
            _before[step] = [.. step.Needs.Except(Sources).SelectMany(need => Producers(step, need)).Distinct()];
        }

        Order(steps);
    }

    /// <summary>The steps whose files this one reads.</summary>
    public IReadOnlyList<IEvaluationStep> Before(IEvaluationStep step) => _before[step];

    /// <summary>The named steps and all that they depend on, or with no name every step; each after those it needs.</summary>
    public List<IEvaluationStep> Plan(IReadOnlyList<string> only) =>
        Order(
            only.Count == 0
                ? _steps
                : only.Select(name =>
                    _steps.FirstOrDefault(step => step.Name == name)
                    ?? throw new InputException(
                        $"there is no step \"{name}\". {Spelling.Suggest(name, _steps.Select(step => step.Name))}"
                    )
                )
        );

    private static bool Overlap(string a, string b) => StepContext.Matches(a, b) || StepContext.Matches(b, a);

    private static void CheckAgainst(IEvaluationStep step, IEnumerable<IEvaluationStep> others)
    {
        if (string.IsNullOrWhiteSpace(step.Name) || step.Name != step.Name.Trim())
        {
            throw Error(step, "has a blank name, or blanks around it. Correct it.");
        }

        foreach (var file in step.Produces.Where(file => !StepContext.IsPlainName(file) || Sources.Contains(file)))
        {
            throw Error(
                step,
                $"cannot produce \"{file}\". Name a file below the evaluation's folder, such as \"data/mine.dat\"."
            );
        }

        foreach (var other in others)
        {
            if (other.Name == step.Name)
            {
                throw Error(step, "has the name of another step. Rename it.");
            }

            foreach (var file in step.Produces.Where(file => other.Produces.Any(theirs => Overlap(file, theirs))))
            {
                throw Error(step, $"produces \"{file}\", and so does \"{other.Name}\". Choose another file name.");
            }
        }
    }

    private static InputException Error(IEvaluationStep step, string complaint) =>
        new($"{(step is UserStep user ? $"{user.Place}: " : "")}the step \"{step.Name}\" {complaint}");

    private List<IEvaluationStep> Producers(IEvaluationStep step, string need)
    {
        var isPattern = need.Contains('*');
        var producers = _steps
            .Where(other => !(isPattern && other == step) && other.Produces.Any(file => Overlap(need, file)))
            .ToList();
        return producers.Count > 0 || isPattern
            ? producers
            : throw Error(
                step,
                $"needs \"{need}\", which no step produces.{Spelling.DidYouMean(need, _steps.SelectMany(other => other.Produces).Concat(Sources))} `vslameval list steps` shows what there is."
            );
    }

    private List<IEvaluationStep> Order(IEnumerable<IEvaluationStep> wanted)
    {
        var (ordered, path) = (new List<IEvaluationStep>(), new List<IEvaluationStep>());
        void Visit(IEvaluationStep step)
        {
            if (path.IndexOf(step) is >= 0 and var start)
            {
                var cycle = string.Join(" -> ", path[start..].Append(step).Select(member => member.Name));
                throw Error(
                    path[start..].Find(member => member is UserStep) ?? step,
                    $"is in a cycle, each step needing a file of the next: {cycle}. Remove one of these needs."
                );
            }

            if (!ordered.Contains(step))
            {
                path.Add(step);
                _before[step].ForEach(Visit);
                path.Remove(step);
                ordered.Add(step);
            }
        }

        wanted.ToList().ForEach(Visit);
        return ordered;
    }
}
