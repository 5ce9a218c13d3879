namespace VslamEval.Evaluation;

internal sealed record EvaluationOptions
{
    /// <summary>By default se3, or sim3 for a log of unknown scale.</summary>
    public AlignmentMode? Alignment { get; init; }

    /// <summary>The feature whose own scatter is wanted; by default the one measured most often.</summary>
    public long? Feature { get; init; }

    /// <summary>The sequence's folder, where it is no longer where the log says.</summary>
    public string? Sequence { get; init; }

    public IReadOnlyList<string> Only { get; init; } = [];

    public IReadOnlyList<string> StepFolders { get; init; } = [];

    /// <summary>Steps beyond those that find the truth and the errors: plots and the report.</summary>
    public IReadOnlyList<IEvaluationStep> MoreSteps { get; init; } = [];

    public Action<string> Starting { get; init; } = _ => { };
}

internal sealed record EvaluationResult(string Folder, IReadOnlyList<StepOutcome> Steps);

/// <summary>Turns a log into its <c>evaluation/</c> folder.</summary>
internal static class Evaluator
{
    public static IEvaluationStep[] Steps(EvaluationOptions options) =>
    [
        new RunStep(), new ValueStep(), new TrueTrajectoryStep(), new TrueFeaturesStep(), new TrueMeasurementsStep(),
        new TrajectoryStep(options.Alignment), new MapStep(options.Alignment), new MeasurementStep(), new OneFeatureStep(options.Feature), new SummaryStep(),
        .. options.MoreSteps,
    ];

    public static async Task<EvaluationResult> EvaluateAsync(string log, EvaluationOptions options, CancellationToken cancellation)
    {
        var logFile = LogReader.FileOf(log);
        var logFolder = new Place(logFile).Resolve(".");
        var sequence = FindSequence(logFile, options.Sequence);
        var graph = new StepGraph([.. Steps(options), .. options.StepFolders.SelectMany(steps => UserStep.LoadAll(steps, logFolder, sequence.Folder))]);
        var plan = graph.Plan(options.Only);
        var folder = Paths.Tidy(Path.Combine(logFolder, LogFolder.Evaluation));
        using var work = new WorkFolder(folder);
        var sources = new Dictionary<string, StepSource>
        {
            [StepContext.Log] = new(logFile, ContentHash.OfFile(logFile)),
            [StepContext.SequenceSource] = new(sequence.Folder, Fingerprint(sequence)),
        };
        var written = File.GetLastWriteTimeUtc(logFile);
        var steps = await new StepRunner(graph, folder, sources, sequence, work) { Starting = options.Starting }.RunAsync(plan, cancellation);
        if (File.GetLastWriteTimeUtc(logFile) != written)
        {
            // Each step has read a different log.
            StepRecord.DeleteAll(folder);
            throw new Place(logFile).Error("the log changed while it was evaluated. Wait for its system to end, or evaluate a copy.");
        }

        return new(folder, steps);
    }

    private static Sequence FindSequence(string logFile, string? chosen)
    {
        using var log = LogReader.Open(logFile);
        var root = log.Root;
        string[] candidates = chosen is not null ? [chosen] : [new Place(Paths.Real(logFile)).Resolve(root.Text("sequence")), root.FilePath("sequence")];
        var folder = chosen ?? candidates.LastOrDefault(Directory.Exists)
            ?? throw root.Error($"the sequence \"{candidates[^1]}\" is not there. If it has moved, name it with --sequence.", "sequence");
        var sequence = Sequence.Load(folder);
        return root.OptionalText("sequenceId") is { } id && id != sequence.Id
            ? throw root.Error($"the log was made on another sequence than {folder} now holds, so the truth there is not its truth. Run the system again, or name the right one with --sequence.")
            : sequence;
    }

    private static string Fingerprint(Sequence sequence) =>
        ContentHash.Of(ContentHash.OfFile(Path.Combine(sequence.Folder, Sequence.FileName)), ContentHash.OfFolder(sequence.TruthFolder));
}
