using System.Text.Json.Nodes;

namespace VslamEval.Studies;

/// <summary>Planners over seeds in one world, and their figures side by side.</summary>
internal sealed class ExplorationStudy
{
    private readonly FloorPlan _plan;
    private readonly double _budget;

    /// <summary>Explores, with progress in hundredths of a run. The first planner with the first seed stands for the study.</summary>
    public ExplorationStudy(
        FloorPlan plan,
        IReadOnlyList<string> planners,
        IReadOnlyList<long> seeds,
        double budget,
        int threads,
        Action<long, long> progress,
        CancellationToken cancellation
    )
    {
        (_plan, _budget) = (plan, budget);
        var (runs, done) = (new ExplorationRun[planners.Count * seeds.Count], new int[planners.Count * seeds.Count]);
        void Report(int run, double share)
        {
            done[run] = (int)(100 * share);
            progress(done.Sum() / runs.Length, 100);
        }

        Workers.ForEach(
            Enumerable.Range(0, runs.Length),
            i =>
                runs[i] = new(
                    plan,
                    planners[i / seeds.Count],
                    seeds[i % seeds.Count],
                    budget,
                    i % seeds.Count == 0 ? new() : null,
                    share => Report(i, share),
                    cancellation
                ),
            cancellation,
            threads
        );
        Runs = runs;
    }

    public IReadOnlyList<ExplorationRun> Runs { get; }

    public IEnumerable<Warning> Warnings =>
        _plan
            .Warnings.Concat(
                Where(
                    run => run.Ending == Ending.Stuck,
                    "stuck",
                    "found its way blocked at goal after goal, and gave up. Its figures describe what it had mapped."
                )
            )
            .Concat(
                Where(
                    run => run.InconsistentGoals > 0,
                    "inconsistent-map",
                    "had a map that did not fit its own measurements, as after a loop that drifted too far to close. Its entropy then overstates what was known."
                )
            )
            .Concat(
                Where(
                    run => run.Ending == Ending.Budget,
                    "budget",
                    "ran out of its travel budget. Raise --budget to let it finish."
                )
            )
            .Concat(
                Where(
                    run => run.Ending == Ending.Explored && run.Goals[^1].Coverage < 0.95,
                    "low-coverage",
                    $"ended with less than 95% of the landmarks. A passage narrower than about {Number.Format(Math.Round(2 * (_plan.Robot.Radius + Route.Margin) + 0.1, 2))} m stops it, counted between the walls' faces, and so does one that errors of its map have closed."
                )
            );

    private IEnumerable<IGrouping<string, ExplorationRun>> ByPlanner => Runs.GroupBy(run => run.Planner);

    public JsonObject Summary()
    {
        var (robot, shortest) = (_plan.Robot, ByPlanner.Min(runs => runs.Average(run => run.Goals[^1].Distance)));
        var summary = new JsonObject
        {
            ["version"] = 1,
            ["tool"] = Product.Version,
            ["seed"] = Runs[0].Seed,
            ["seeds"] = ByPlanner.First().Count(),
            ["budget"] = _budget,
        };
        Figures(ByPlanner.First(), summary);
        summary["world"] = new JsonObject
        {
            ["name"] = _plan.Name,
            ["width"] = _plan.Extent.Size.X,
            ["height"] = _plan.Extent.Size.Y,
            ["landmarks"] = _plan.Tags.Count,
        };
        static double Degrees(double angle) => Math.Round(double.RadiansToDegrees(angle), 9);
        summary["robot"] = ExplorationFilm.Packed(
            robot with
            {
                FieldOfView = Degrees(robot.FieldOfView),
                HeadingNoise = Degrees(robot.HeadingNoise),
                BearingNoise = Degrees(robot.BearingNoise),
            }
        );
        summary["planners"] = new JsonArray([
            .. ByPlanner.Select(runs =>
                Figures(runs, new() { ["runs"] = new JsonArray([.. runs.Select(run => run.ToJson())]) })
            ),
        ]);
        summary["equalDistance"] = new JsonArray([
            .. Enumerable
                .Range(1, 4)
                .Select(quarter => quarter * shortest / 4)
                .SelectMany(distance =>
                    ByPlanner.Select(runs => new JsonObject
                    {
                        ["distance"] = distance,
                        ["planner"] = runs.Key,
                        ["coverage"] = runs.Average(run => run.At(distance).Coverage),
                        ["entropy"] = runs.Average(run => run.At(distance).Entropy),
                        ["landmarkError"] =
                            runs.Average(run => run.At(distance).LandmarkError) is var error && double.IsFinite(error)
                                ? error
                                : null,
                        ["positionError"] = runs.Average(run => run.MeanUpTo(distance, goal => goal.PositionError)),
                    })
                ),
        ]);
        summary["warnings"] = Warning.ToJson(Warnings);
        return summary;
    }

    /// <summary>What the report draws: the floor plan, and each planner's first run.</summary>
    public JsonObject Pictures() =>
        new()
        {
            ["walls"] = ExplorationFilm.Packed(ExplorationFilm.Centimetres(_plan.Faces.Segments)),
            ["runs"] = new JsonArray([
                .. ByPlanner
                    .Select(runs => runs.First())
                    .Select(run =>
                        run.Path.Select(pose => pose.Position).ToList() is var path
                            ? new JsonObject
                            {
                                ["planner"] = run.Planner,
                                ["film"] = run.Film!.ToJson(),
                                ["path"] = ExplorationFilm.Packed(
                                    ExplorationFilm.Centimetres(Segment.Simplify(path, 0.05).Select(i => path[i]))
                                ),
                            }
                            : null
                    ),
            ]),
        };

    public void SaveProgress(string path)
    {
        using var data = new DataFile(
            path,
            "A row for each goal; planner is a position in the list `planners` of summary.json. Metres, degrees and nats; the pose's errors are means since the goal before.",
            "planner",
            "seed",
            "goal",
            "distance",
            "coverage",
            "entropy",
            "landmarkError",
            "positionError",
            "orientationError",
            "mapSeconds",
            "planSeconds"
        );
        foreach (var (planner, run) in ByPlanner.SelectMany((runs, planner) => runs.Select(run => (planner, run))))
        {
            foreach (var (number, goal) in run.Goals.Index())
            {
                data.Add(
                    planner,
                    run.Seed,
                    number + 1,
                    goal.Distance,
                    goal.Coverage,
                    goal.Entropy,
                    goal.LandmarkError,
                    goal.PositionError,
                    goal.OrientationError,
                    goal.MapSeconds,
                    goal.PlanSeconds
                );
            }
        }
    }

    /// <summary>Adds each figure's mean over the seeds; for what must never happen, the total or the worst.</summary>
    private static JsonObject Figures(IGrouping<string, ExplorationRun> runs, JsonObject figures)
    {
        var each = runs.Select(run => JsonNode.Parse(run.ToJson().ToJsonString())!.AsObject()).ToList();
        figures["planner"] = runs.Key;
        foreach (var key in each[0].Select(pair => pair.Key).Except(["seed", "ending"]))
        {
            var values = each.ConvertAll(run => (double?)run[key]);
            figures[key] = values.Contains(null)
                ? null
                : key switch
                {
                    "collisions" => values.Sum(),
                    "clearance" => values.Min(),
                    "longestPlanSeconds" => values.Max(),
                    _ => values.Average(),
                };
        }

        return figures;
    }

    private IEnumerable<Warning> Where(Func<ExplorationRun, bool> happened, string code, string message) =>
        ByPlanner
            .Where(runs => runs.Any(happened))
            .Select(runs => new Warning(
                code,
                $"{runs.Key} with seed {string.Join(", ", runs.Where(happened).Select(run => run.Seed))} {message}"
            ));
}
