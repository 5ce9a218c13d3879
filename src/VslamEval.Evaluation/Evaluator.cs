using VslamEval.Evaluation.Consistency;
using VslamEval.Evaluation.Graph;
using VslamEval.Evaluation.Maps;
using VslamEval.Evaluation.Measurements;
using VslamEval.Evaluation.Motion;
using VslamEval.Evaluation.Runs;
using VslamEval.Evaluation.Summary;
using VslamEval.Evaluation.Trajectories;
using VslamEval.Evaluation.Truth;
using VslamEval.Files;
using VslamEval.Logs;
using VslamEval.Rendering.Rays;
using VslamEval.Sequences;
using VslamEval.Steps;

namespace VslamEval.Evaluation;

/// <summary>Turns a log into its <c>evaluation/</c> folder: the truth, the errors, and their summary.</summary>
/// <remarks>
/// <para>
/// The work is done by steps that reach each other through files alone. Each declares what it needs and produces,
/// <see cref="StepGraph"/> orders them by that, and <see cref="StepRunner"/> runs those whose inputs have changed.
/// </para>
/// <para>To add a metric, follow <see cref="ValueStep"/>, which is the shortest example:</para>
/// <list type="number">
/// <item>Declare its record in the project Results, and give <c>EvaluationSummary</c> a property for it.</item>
/// <item>Write a <see cref="BuiltInStep"/> that computes the record, and saves it as its section of the summary.</item>
/// <item>List the step in <see cref="Steps"/>.</item>
/// <item>In <see cref="SummaryStep"/>, add its file to the built-in sections, and load it.</item>
/// </list>
/// <para>
/// The metric is then printed by <c>--json</c>, and can be bounded by <c>--require</c>. A metric of the trajectory
/// alone needs no step: add it to <c>TrajectoryMetrics</c> and <see cref="TrajectoryScore"/>, and <c>score</c> has it
/// too.
/// </para>
/// </remarks>
internal static class Evaluator
{
    /// <summary>All steps but a user's own.</summary>
    public static IEvaluationStep[] Steps(EvaluationOptions options) =>
        [
            new RunStep(options.FrameShift),
            new ValueStep(),
            new TrueTrajectoryStep(),
            new TrueFeaturesStep(),
            new TrueMeasurementsStep(),
            new TrajectoryStep(options.Protocol, options.Correction, options.FrameShift),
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
            SequenceTruth.TrustScene(sequence);
        }

        var userSteps = options.StepFolders.SelectMany(steps => UserStep.LoadAll(steps, logFolder, sequence.Folder));
        var graph = new StepGraph([.. Steps(options), .. userSteps]);
        var plan = graph.Plan(options.Only);

        var ownFolder = Paths.Normalize(Path.Combine(logFolder, LogFolder.EvaluationFolderName));
        var folder = options.SideFolder ?? ownFolder;
        using var work = new WorkFolder(folder);
        var sources = new Dictionary<string, StepSource>
        {
            [StepContext.Log] = new StepSource(logFile, HashOfLog(logFile, logFolder)),
            [StepContext.SequenceSource] = new StepSource(sequence.Folder, HashOfSequence(sequence)),
        };
        if (options.SideFolder is not null)
        {
            if (new StepRunner(graph, ownFolder, sources, sequence, work).FindUpToDate(plan) is { } kept)
            {
                return new EvaluationResult(ownFolder, kept);
            }

            new StepStore(ownFolder).CopyTo(folder, plan);
        }

        var writtenAtStart = File.GetLastWriteTimeUtc(logFile);
        var runner = new StepRunner(graph, folder, sources, sequence, work) { Starting = options.Starting };
        var outcomes = await runner.RunAsync(plan, cancellation);

        if (File.GetLastWriteTimeUtc(logFile) != writtenAtStart)
        {
            // Each step may have read a different log, so none of their results can be kept.
            StepRecord.DeleteAll(folder);
            throw new Place(logFile).Error(
                "the log changed while it was evaluated. Wait for its system to end, or evaluate a copy."
            );
        }

        return new EvaluationResult(folder, outcomes);
    }

    /// <summary>Refuses a user's steps that could run on no log, before there is any log to try them on.</summary>
    public static void CheckSteps(EvaluationOptions options)
    {
        var userSteps = options.StepFolders.SelectMany(steps => UserStep.LoadAll(steps));
        new StepGraph([.. Steps(options), .. userSteps]).Plan(options.Only);
    }

    /// <summary>
    /// Whether the log's evaluation has a summary, and was made from the log and the sequence as they are now. Its
    /// settings, and the release that made it, do not matter.
    /// </summary>
    public static bool HasCurrentResults(string logFile, Sequence sequence)
    {
        var logFolder = new Place(logFile).Resolve(".");
        var folder = Path.Combine(logFolder, LogFolder.EvaluationFolderName);
        var records = StepRecord.LoadAll(folder);
        var sourceHashes = new Dictionary<string, string>
        {
            [StepContext.Log] = HashOfLog(logFile, logFolder),
            [StepContext.SequenceSource] = HashOfSequence(sequence),
        };

        bool IsIntact(string file, string hash) =>
            File.Exists(Path.Combine(folder, file)) && ContentHash.OfFile(Path.Combine(folder, file)) == hash;

        var stepsOfSummary = new StepGraph(Steps(new EvaluationOptions())).Plan([new SummaryStep().Name]);
        var stepNames = stepsOfSummary.Select(step => step.Name);
        return stepNames.All(name =>
            records.Find(record => record.Name == name) is { } record
            && record.Inputs.All(input => sourceHashes.GetValueOrDefault(input.Key, input.Value) == input.Value)
            && record.Outputs.All(output => IsIntact(output.Key, output.Value))
        );
    }

    public static Sequence FindSequence(string logFile, string? chosenFolder)
    {
        using var log = LogReader.Open(logFile);
        return log.FindSequence(chosenFolder);
    }

    /// <summary>How the system's process ended counts as part of its log, since the summary reports it.</summary>
    private static string HashOfLog(string logFile, string logFolder) =>
        ContentHash.Of(ContentHash.OfFile(logFile), $"{ProcessRecord.Load(logFolder)}");

    /// <summary>
    /// Whether the scene is trusted counts too, since it can decide whether rays may be cast into it.
    /// </summary>
    private static string HashOfSequence(Sequence sequence) =>
        ContentHash.Of(
            ContentHash.OfFile(Path.Combine(sequence.Folder, Sequence.FileName)),
            ContentHash.OfFolder(sequence.TruthFolder),
            $"{SequenceTruth.IsSceneTrusted(sequence)}"
        );
}
