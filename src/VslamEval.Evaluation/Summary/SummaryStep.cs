using System.Text.Json.Nodes;
using VslamEval.Evaluation.Consistency;
using VslamEval.Evaluation.Graph;
using VslamEval.Evaluation.Maps;
using VslamEval.Evaluation.Measurements;
using VslamEval.Evaluation.Motion;
using VslamEval.Evaluation.Runs;
using VslamEval.Evaluation.Trajectories;
using VslamEval.Evaluation.Truth;
using VslamEval.Results;
using VslamEval.Results.Summaries;
using VslamEval.Steps;

namespace VslamEval.Evaluation.Summary;

/// <summary>
/// Joins the sections and the warnings of all steps into <c>summary.json</c>. The results of a user's steps go under
/// the key <c>steps</c>, where no future key of ours can clash with them.
/// </summary>
internal sealed class SummaryStep()
    : BuiltInStep("summary", needs: [ResultFiles.Metrics("*")], produces: [ResultFiles.Summary])
{
    private static readonly string[] BuiltInSections =
    [
        RunStep.SectionFile,
        TrajectoryStep.SectionFile,
        TrueFeaturesStep.SectionFile,
        MapStep.SectionFile,
        MeasurementStep.SectionFile,
        ConsistencyStep.SectionFile,
        MotionStep.SectionFile,
        ValueStep.SectionFile,
    ];

    protected override void Run(StepContext context, CancellationToken cancellation)
    {
        var run = context.LoadSection<RunStep.Section>(RunStep.SectionFile);
        var poses = context.LoadSection<TrajectoryStep.Section>(TrajectoryStep.SectionFile);
        var summary = new EvaluationSummary
        {
            System = run.System,
            OracleAssisted = run.OracleAssisted,
            Oracle = run.Oracle,
            Sequence = run.Sequence,
            Experiment = run.Experiment,
            Log = run.Log,
            Process = run.Process,
            Timing = run.Timing,
            Trajectory = poses.Trajectory,
            FinalTrajectory = poses.FinalTrajectory,
            Protocol = poses.Protocol,
            Features = context.LoadSection<TrueFeaturesStep.Section>(TrueFeaturesStep.SectionFile).Features,
            Map = context.LoadSection<MapStep.Section>(MapStep.SectionFile).Map,
            Measurements = context.LoadSection<MeasurementStep.Section>(MeasurementStep.SectionFile).Measurements,
            Nees = context.LoadSection<ConsistencyStep.Section>(ConsistencyStep.SectionFile).Nees,
            Motion = context.LoadSection<MotionStep.Section>(MotionStep.SectionFile).Motion,
            Values = context.LoadSection<ValueStep.Section>(ValueStep.SectionFile).Values,
            Steps = LoadUserSections(context),
            Warnings = context.EarlierWarnings,
        };
        ResultJson.Save(context.Output(ResultFiles.Summary), summary);
    }

    /// <summary>The content of each <c>figures/NAME.json</c> that a user's step has written, by its NAME.</summary>
    private static Dictionary<string, JsonNode?> LoadUserSections(StepContext context)
    {
        var sections = new Dictionary<string, JsonNode?>();
        foreach (var file in context.Inputs.Except(BuiltInSections))
        {
            var name = file["figures/".Length..^".json".Length];
            sections.Add(name, UserJson.Load(context.Input(file)));
        }

        return sections;
    }
}
