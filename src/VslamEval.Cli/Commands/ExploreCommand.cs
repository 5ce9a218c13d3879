using System.CommandLine;
using System.Text.Json.Nodes;
using VslamEval.Rendering;
using VslamEval.Reporting;
using VslamEval.Studies;

namespace VslamEval.Cli;

internal static class ExploreCommand
{
    private const double DefaultBudget = 10_000;

    public static Command Create()
    {
        var world = new Argument<string>("WORLD") { Description = "A floor plan's file, or a name from `list worlds`" };
        var planners = new Option<string>("--planner")
        {
            Description =
                "tfg, frontier, or both with a comma; the first one's path is written [default: tfg,frontier]",
            HelpName = "NAME",
        };
        var seed = new Option<string>("--seed")
        {
            Description = "Picks the noise and the roadmap's samples [default: 1]",
            HelpName = "N",
        };
        var seeds = new Option<string>("--seeds")
        {
            Description = "How many seeds to run, from that one on [default: 1]",
            HelpName = "N",
        };
        var budget = new Option<string>("--budget")
        {
            Description = $"The most metres to travel [default: {DefaultBudget}]",
            HelpName = "M",
        };
        var jobs = new Option<int?>("--jobs")
        {
            Description = "Runs at a time; the results do not depend on it [default: one a core]",
            HelpName = "N",
        };
        var output = new Option<string>("--out")
        {
            Description = "The folder for the summary, the report, and the setup that renders the path",
            HelpName = "DIR",
            Required = true,
        };
        var command = new Command(
            "explore",
            "Let a simulated robot choose its path through a floor plan, after Mu et al., and write that path as a setup"
        )
        {
            world,
            planners,
            seed,
            seeds,
            budget,
            jobs,
            output,
            RenderCommand.RepositoryOption,
        };
        command.SetAction(
            (parsed, cancellation) =>
            {
                var chosen = Arguments.List(parsed, planners, item => item.Choice("value", ExplorationRun.Planners))
                    ?? ExplorationRun.Planners;
                var (first, count) = (
                    Arguments.Integer(parsed, seed, int.MinValue, int.MaxValue) ?? 1,
                    Arguments.Integer(parsed, seeds, 1, 1000) ?? 1
                );
                var (metres, threads) = (
                    Arguments.Real(parsed, budget, new(0, 100_000)) ?? DefaultBudget,
                    Arguments.Jobs(parsed, jobs) ?? Environment.ProcessorCount
                );
                var plan = FloorPlanXml.Load(
                    Repository
                        .Open(parsed.GetValue(RenderCommand.RepositoryOption))
                        .Find(ItemKind.World, parsed.GetRequiredValue(world))
                );
                var folder = parsed.GetRequiredValue(output);
                using var results = new OutputFolder(folder);
                results.Reserve(
                    ResultFiles.Summary,
                    ResultFiles.Report,
                    "table.md",
                    ExplorationReport.ProgressFile,
                    FloorPlanSetup.SetupFile,
                    FloorPlanSetup.SceneFile,
                    FloorPlanSetup.TrajectoryFile
                );
                using var progress = new ProgressLine("exploring", "percent mapped");
                var study = new ExplorationStudy(
                    plan,
                    chosen,
                    [.. Enumerable.Range(0, count).Select(i => (long)first + i)],
                    metres,
                    threads,
                    progress.Report,
                    cancellation
                );
                var (summary, table) = Publish(plan, study, results);
                Terminal.Warn(study.Warnings);
                Terminal.Result(
                    parsed,
                    summary,
                    $"{Terminal.Table(table.Cells())}\nreport: {Path.GetFullPath(Path.Combine(folder, ResultFiles.Report))}\nsetup to render: {Path.GetFullPath(Path.Combine(folder, FloorPlanSetup.SetupFile))}"
                );
                return Task.CompletedTask;
            }
        );
        return command;
    }

    private static (JsonNode Summary, ComparisonTable Table) Publish(
        FloorPlan plan,
        ExplorationStudy study,
        OutputFolder results
    )
    {
        var summary = JsonNode.Parse(study.Summary().ToJsonString())!;
        var report = new ExplorationReport(summary);
        JsonText.Save(results[ResultFiles.Summary], summary);
        study.SaveProgress(results[ExplorationReport.ProgressFile]);
        report.Write(results, study.Pictures());
        FloorPlanSetup.Write(
            name => results[name],
            $"{plan.Name}-{study.Runs[0].Planner}",
            plan.Walls.Select(wall => (wall.Line.From.At(0), wall.Line.To.At(0), wall.Thickness)),
            plan.Tags.Select(tag => (tag.Position.At(CameraPath.Height), tag.Normal.At(0), tag.Id)),
            CameraPath.Of(study.Runs[0].Path)
        );
        results.Publish(ResultFiles.Summary);
        return (summary, report.Table);
    }
}
