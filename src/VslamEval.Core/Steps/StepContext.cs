using System.IO.Enumeration;

namespace VslamEval;

/// <summary>A step's way to its files. It gives out only those that the step has declared, so that the declarations stay true.</summary>
public sealed class StepContext
{
    internal const string Log = "log";
    internal const string SequenceSource = "sequence";

    private readonly IEvaluationStep _step;
    private readonly IReadOnlyDictionary<string, string> _inputs;
    private readonly Sequence _sequence;
    private readonly List<Warning> _warnings = [];

    internal StepContext(
        IEvaluationStep step,
        IReadOnlyDictionary<string, string> inputs,
        Sequence sequence,
        string draftFolder,
        string scratchFolder
    ) => (_step, _inputs, _sequence, DraftFolder, ScratchFolder) = (step, inputs, sequence, draftFolder, scratchFolder);

    /// <summary>The names of the step's inputs, with each <c>*</c> expanded.</summary>
    public IEnumerable<string> Inputs => _inputs.Keys.Order(StringComparer.Ordinal);

    /// <summary>An empty folder that is deleted afterwards.</summary>
    public string ScratchFolder { get; }

    /// <summary>The sequence's calibration. The step must need <c>sequence</c>.</summary>
    public Camera Camera => Sequence.Camera;

    internal string DraftFolder { get; }

    internal IReadOnlyList<Warning> Warnings => _warnings;

    /// <summary>The warnings of all the steps that this one depends on.</summary>
    internal IReadOnlyList<Warning> EarlierWarnings { get; init; } = [];

    internal Sequence Sequence =>
        _inputs.ContainsKey(SequenceSource) ? _sequence : throw Undeclared(SequenceSource, "needs");

    /// <summary>The path of an input: <c>log.xml</c> for <c>log</c>, the folder for <c>sequence</c>, else the file.</summary>
    public string Input(string name) => _inputs.GetValueOrDefault(name) ?? throw Undeclared(name, "needs");

    /// <summary>Where to write one of the step's files.</summary>
    public string Output(string name)
    {
        var path =
            IsPlainName(name) && _step.Produces.Any(pattern => Matches(pattern, name))
                ? Path.Combine(DraftFolder, name)
                : throw Undeclared(name, "produces");
        Paths.CreateParent(path);
        return path;
    }

    /// <summary>Opens the log. The step must need <c>log</c>.</summary>
    public LogReader OpenLog() => LogReader.Open(Input(Log));

    /// <summary>Adds a warning to the summary and the report.</summary>
    /// <param name="code">A short fixed name for scripts, such as <c>low-coverage</c>.</param>
    /// <param name="message">What it means for the figures, and what to do.</param>
    public void Warn(string code, string message)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(code);
        ArgumentException.ThrowIfNullOrWhiteSpace(message);
        lock (_warnings)
        {
            _warnings.Add(new(code, message));
        }
    }

    internal static bool Matches(string pattern, string name) =>
        FileSystemName.MatchesSimpleExpression(pattern, name, ignoreCase: false);

    /// <summary>Whether a name stays below the evaluation's folder, and clear of its hidden files.</summary>
    internal static bool IsPlainName(string name) =>
        !name.AsSpan().ContainsAny("\\:") && name.Split('/').All(part => part is [not '.', ..]);

    private InputException Undeclared(string name, string list) =>
        new($"the step \"{_step.Name}\" uses \"{name}\" without declaring it. Add it to what the step {list}.");
}
