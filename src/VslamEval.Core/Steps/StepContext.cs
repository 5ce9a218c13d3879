using System.IO.Enumeration;
using VslamEval.Files;
using VslamEval.Sequences;

namespace VslamEval;

/// <summary>Gives an <see cref="IEvaluationStep"/> the paths of its files, and takes its warnings.</summary>
/// <remarks>
/// The evaluation orders and skips steps by what they declare. So that the declarations stay true, the context gives
/// out only what the step has declared, and throws <see cref="InputException"/> for anything else.
/// </remarks>
public sealed class StepContext
{
    /// <summary>The name of the input that stands for the log.</summary>
    internal const string Log = "log";

    /// <summary>The name of the input that stands for the sequence.</summary>
    internal const string SequenceSource = "sequence";

    private readonly IEvaluationStep _step;
    private readonly IReadOnlyDictionary<string, string> _inputPaths;
    private readonly Sequence _sequence;
    private readonly List<Warning> _warnings = [];

    internal StepContext(
        IEvaluationStep step,
        IReadOnlyDictionary<string, string> inputs,
        Sequence sequence,
        string draftFolder,
        string scratchFolder
    )
    {
        _step = step;
        _inputPaths = inputs;
        _sequence = sequence;
        DraftFolder = draftFolder;
        ScratchFolder = scratchFolder;
    }

    /// <summary>The names of the step's inputs in ordinal order, with each <c>*</c> expanded to its matches.</summary>
    public IEnumerable<string> Inputs => _inputPaths.Keys.Order(StringComparer.Ordinal);

    /// <summary>An empty folder for the step's temporary files. It is deleted afterwards.</summary>
    public string ScratchFolder { get; }

    /// <summary>The sequence's calibration.</summary>
    /// <exception cref="InputException">The step does not need <c>sequence</c>.</exception>
    public Camera Camera => Sequence.Camera;

    /// <summary>The folder where the step's outputs wait until it has succeeded.</summary>
    internal string DraftFolder { get; }

    /// <summary>The warnings that this step has given.</summary>
    internal IReadOnlyList<Warning> Warnings => _warnings;

    /// <summary>The warnings of all the steps that this one depends on.</summary>
    internal IReadOnlyList<Warning> EarlierWarnings { get; init; } = [];

    /// <summary>The sequence, for a step that needs it.</summary>
    internal Sequence Sequence
    {
        get
        {
            if (!_inputPaths.ContainsKey(SequenceSource))
            {
                throw Undeclared(SequenceSource, declaration: "needs");
            }

            return _sequence;
        }
    }

    /// <summary>Gives the path of one of the step's inputs.</summary>
    /// <param name="name">One of the <see cref="Inputs"/>.</param>
    /// <returns>The <c>log.xml</c> for <c>log</c>, the folder for <c>sequence</c>, and otherwise the file.</returns>
    /// <exception cref="InputException">
    /// The name is not among the step's <see cref="IEvaluationStep.Needs"/>.
    /// </exception>
    public string Input(string name) =>
        _inputPaths.GetValueOrDefault(name) ?? throw Undeclared(name, declaration: "needs");

    /// <summary>Gives the path at which to write one of the step's files, and makes its folder.</summary>
    /// <param name="name">The file's name below the evaluation's folder, such as <c>plots/drift.svg</c>.</param>
    /// <returns>The path of a draft, which is moved to its place once the step has succeeded.</returns>
    /// <exception cref="InputException">
    /// The name matches none of the step's <see cref="IEvaluationStep.Produces"/>.
    /// </exception>
    public string Output(string name)
    {
        var isDeclared = IsPlainName(name) && _step.Produces.Any(pattern => Matches(pattern, name));
        if (!isDeclared)
        {
            throw Undeclared(name, declaration: "produces");
        }

        var path = Path.Combine(DraftFolder, name);
        Paths.CreateParent(path);
        return path;
    }

    /// <summary>Opens the log that is being evaluated.</summary>
    /// <returns>A new reader, which the step must dispose of.</returns>
    /// <exception cref="InputException">The step does not need <c>log</c>.</exception>
    public LogReader OpenLog() => LogReader.Open(Input(Log));

    /// <summary>Adds a warning to the summary and the report. Several threads may call this at once.</summary>
    /// <remarks>
    /// The warning reaches the summary if the step produces a file in <c>figures/</c>, or one that such a step needs.
    /// </remarks>
    /// <param name="code">A short fixed name for scripts, such as <c>low-coverage</c>.</param>
    /// <param name="message">What it means for the metrics, and what to do about it.</param>
    public void Warn(string code, string message)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(code);
        ArgumentException.ThrowIfNullOrWhiteSpace(message);
        lock (_warnings)
        {
            _warnings.Add(new Warning(code, message));
        }
    }

    /// <summary>Whether a file's name matches a declared one, which may have wildcards.</summary>
    internal static bool Matches(string pattern, string name) =>
        FileSystemName.MatchesSimpleExpression(pattern, name, ignoreCase: false);

    /// <summary>Whether a name stays below the evaluation's folder, and clear of its hidden files.</summary>
    internal static bool IsPlainName(string name)
    {
        var couldBeWindowsPath = name.AsSpan().ContainsAny('\\', ':');
        if (couldBeWindowsPath)
        {
            return false;
        }

        // An absolute path has an empty part, and both ".." and a hidden file start with a dot.
        return name.Split('/').All(part => part.Length > 0 && part[0] != '.');
    }

    private InputException Undeclared(string name, string declaration) =>
        new($"the step \"{_step.Name}\" uses \"{name}\" without declaring it. Add it to what the step {declaration}.");
}
