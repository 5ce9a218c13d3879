using System.CommandLine;
using VslamEval.Cli.Options;
using VslamEval.Cli.Printing;
using VslamEval.Files;
using VslamEval.Rendering.Setups;
using VslamEval.Reporting.Exploration;
using VslamEval.Results;
using VslamEval.Results.Exploration;
using VslamEval.Steps;
using VslamEval.Studies.Exploration;
using VslamEval.Studies.Worlds;

namespace VslamEval.Cli.Commands;

/// <summary>The command <c>explore</c>, which compares planners in a floor plan and writes a path as a setup.</summary>
internal static class ExploreCommand
{
    // Budgets are metres.
    private const double DefaultBudget = 10_000;
    private const double MaxBudget = 100_000;

    private const int DefaultSeed = 1;
    private const int MaxSeeds = 1000;

    private static readonly Argument<string> WorldArgument = new("WORLD")
    {
        Description = "A floor plan's file, or a name from `vslameval list worlds`",
    };

    private static readonly Option<string> PlannerOption = new("--planner")
    {
        Description = "The planner: tfg, frontier, or both; the first one's path is written [default: tfg,frontier]",
        HelpName = "NAME",
    };

    private static readonly Option<string> SeedOption = new("--seed")
    {
        Description = "The seed of the noise and of the roadmap's samples [default: 1]",
        HelpName = "N",
    };

    private static readonly Option<string> SeedsOption = new("--seeds")
    {
        Description = "How many seeds to run, counting up from --seed [default: 1]",
        HelpName = "N",
    };

    private static readonly Option<string> BudgetOption = new("--budget")
    {
        Description = $"The longest distance to travel, in metres [default: {DefaultBudget}]",
        HelpName = "M",
    };

    private static readonly Option<int?> JobsOption = new("--jobs")
    {
        Description = "The number of parallel runs; the results do not depend on it [default: one per core]",
        HelpName = "N",
    };

    private static readonly Option<string> OutOption = new("--out")
    {
        Description = "The folder for the summary, the report, and the setup that renders the path",
        HelpName = "DIR",
        Required = true,
    };

    public static Command Create()
    {
        const string Description =
            "Let a simulated robot choose its path through a floor plan, after Mu et al., "
            + "and write that path as a setup";
        var command = new Command("explore", Description)
        {
            WorldArgument,
            PlannerOption,
            SeedOption,
            SeedsOption,
            BudgetOption,
            JobsOption,
            OutOption,
            RenderCommand.RepositoryOption,
        };
        command.SetAction(
            (parsed, cancellation) =>
            {
                Run(parsed, cancellation);
                return Task.CompletedTask;
            }
        );
        return command;
    }

    private static void Run(ParseResult parsed, CancellationToken cancellation)
    {
        var options = ReadOptions(parsed);
        var threads = Arguments.Jobs(parsed, JobsOption) ?? Environment.ProcessorCount;
        var plan = LoadFloorPlan(parsed);
        var folder = parsed.GetRequiredValue(OutOption);

        using var results = new OutputFolder(folder);
        results.RefuseForeignFiles(
            ResultFiles.Summary,
            ResultFiles.Report,
            ExplorationReport.TableFile,
            ExplorationReport.ProgressFile,
            FloorPlanSetup.SetupFile,
            FloorPlanSetup.SceneFile,
            FloorPlanSetup.TrajectoryFile
        );

        using var progress = new ProgressLine("exploring", "percent mapped");
        var study = ExplorationStudy.Run(plan, options, threads, progress.Report, cancellation);

        var summary = study.Summarise();
        ResultJson.Save(results[ResultFiles.Summary], summary);
        study.SaveProgress(results[ExplorationReport.ProgressFile]);
        new ExplorationReport(summary, study.Pictures(), results).Write();
        WriteSetup(plan, study.FirstRun, results);
        var setAside = results.Publish(ResultFiles.Summary);
        Terminal.Warn(setAside);

        Print(parsed, summary, folder);
    }

    private static ExplorationOptions ReadOptions(ParseResult parsed)
    {
        var planners = Arguments.List(parsed, PlannerOption, item => item.Choice("value", ExplorationRun.Planners));
        var firstSeed = Arguments.Integer(parsed, SeedOption, int.MinValue, int.MaxValue) ?? DefaultSeed;
        var seedCount = Arguments.Integer(parsed, SeedsOption, min: 1, MaxSeeds) ?? 1;
        var budget = Arguments.Real(parsed, BudgetOption, new Bounds(0, MaxBudget)) ?? DefaultBudget;
        return new ExplorationOptions(planners ?? ExplorationRun.Planners, firstSeed, seedCount, budget);
    }

    private static FloorPlan LoadFloorPlan(ParseResult parsed)
    {
        var repository = Repository.Open(parsed.GetValue(RenderCommand.RepositoryOption));
        var path = repository.Find(ItemKind.World, parsed.GetRequiredValue(WorldArgument));
        return FloorPlanXml.Load(path);
    }

    /// <summary>
    /// Writes the floor plan as a scene, with the landmarks at the camera's height, and a run's path through it.
    /// </summary>
    private static void WriteSetup(FloorPlan plan, ExplorationRun run, OutputFolder results)
    {
        var walls = plan.Walls.Select(wall => new SceneWall(
            wall.Line.From.WithZ(0),
            wall.Line.To.WithZ(0),
            wall.Thickness
        ));
        var tags = plan.Tags.Select(tag => new SceneTag(
            tag.Position.WithZ(CameraPath.Height),
            tag.Normal.WithZ(0),
            tag.Id
        ));
        var keyframes = CameraPath.Of(run.Path);
        FloorPlanSetup.Write(file => results[file], $"{plan.Name}-{run.Planner}", walls, tags, keyframes);
    }

    private static void Print(ParseResult parsed, ExplorationSummary summary, string folder)
    {
        var table = Terminal.Table(ExplorationTables.Planners(summary).Cells());
        var reportPath = Path.GetFullPath(Path.Combine(folder, ResultFiles.Report));
        var setupPath = Path.GetFullPath(Path.Combine(folder, FloorPlanSetup.SetupFile));
        Terminal.Warn(summary.Warnings);
        Terminal.Result(parsed, summary, $"{table}\nreport: {reportPath}\nsetup to render: {setupPath}");
    }
}
