namespace VslamEval.Evaluation;

internal sealed record EvaluationOptions
{
    public Protocol Protocol { get; init; } = new();

    /// <summary>For a system that logs in other conventions than ours.</summary>
    public PoseCorrection Correction { get; init; } = new();

    /// <summary>The feature whose own scatter is wanted; by default the one measured most often.</summary>
    public long? Feature { get; init; }

    /// <summary>The sequence's folder, where it is no longer where the log says.</summary>
    public string? Sequence { get; init; }

    /// <summary>Lets the sequence's scene write files, now and from now on.</summary>
    public bool TrustScene { get; init; }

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
            new RunStep(),
            new ValueStep(),
            new TrueTrajectoryStep(),
            new TrueFeaturesStep(),
            new TrueMeasurementsStep(),
            new TrajectoryStep(options.Protocol, options.Correction),
            new MapStep(options.Protocol.Alignment, options.Correction),
            new ConsistencyStep(options.Correction),
            new MeasurementStep(),
            new OneFeatureStep(options.Feature),
            new MotionStep(),
            new SummaryStep(),
            .. options.MoreSteps,
        ];

    public static async Task<EvaluationResult> EvaluateAsync(
        string log,
        EvaluationOptions options,
        CancellationToken cancellation
    )
    {
        var logFile = LogReader.FileOf(log);
        var logFolder = new Place(logFile).Resolve(".");
        var sequence = FindSequence(logFile, options.Sequence);
        if (options.TrustScene)
        {
            Rendering.SceneTrust.Give(Path.Combine(sequence.TruthFolder, Rendering.SceneCopy.FolderName));
        }

        var graph = new StepGraph([
            .. Steps(options),
            .. options.StepFolders.SelectMany(steps => UserStep.LoadAll(steps, logFolder, sequence.Folder)),
        ]);
        var plan = graph.Plan(options.Only);
        var folder = Paths.Tidy(Path.Combine(logFolder, LogFolder.Evaluation));
        using var work = new WorkFolder(folder);
        var sources = new Dictionary<string, StepSource>
        {
            [StepContext.Log] = new(
                logFile,
                ContentHash.Of(ContentHash.OfFile(logFile), $"{ProcessRecord.Load(logFolder)}")
            ),
            [StepContext.SequenceSource] = new(sequence.Folder, Fingerprint(sequence)),
        };
        var written = File.GetLastWriteTimeUtc(logFile);
        var steps = await new StepRunner(graph, folder, sources, sequence, work)
        {
            Starting = options.Starting,
        }.RunAsync(plan, cancellation);
        if (File.GetLastWriteTimeUtc(logFile) != written)
        {
            // Each step has read a different log.
            StepRecord.DeleteAll(folder);
            throw new Place(logFile).Error(
                "the log changed while it was evaluated. Wait for its system to end, or evaluate a copy."
            );
        }

        return new(folder, steps);
    }

    private static Sequence FindSequence(string logFile, string? chosen)
    {
        using var log = LogReader.Open(logFile);
        return log.FindSequence(chosen);
    }

    private static string Fingerprint(Sequence sequence) =>
        ContentHash.Of(
            ContentHash.OfFile(Path.Combine(sequence.Folder, Sequence.FileName)),
            ContentHash.OfFolder(sequence.TruthFolder),
            $"{Rendering.SceneTrust.Has(sequence)}"
        );
}
