using VslamEval.Files;
using VslamEval.Results.Exploration;
using VslamEval.Studies.Planning;
using VslamEval.Studies.Robots;

namespace VslamEval.Studies.Exploration;

/// <summary>
/// What a reader must know about runs that went wrong. Each planner gets a warning that names its seeds.
/// </summary>
internal static class ExplorationWarnings
{
    private const double MinCoverage = 0.95;

    // The planners pass a gap that is about this many metres wider than the robot and its two safety margins.
    private const double PassageSlack = 0.1;

    public static List<Warning> Of(List<IGrouping<string, ExplorationRun>> runsByPlanner, RobotModel robot)
    {
        var warnings = new List<Warning>();

        void WarnOf(Func<ExplorationRun, bool> isAffected, string code, string whatHappened)
        {
            foreach (var runs in runsByPlanner)
            {
                var seeds = runs.Where(isAffected).Select(run => run.Seed).ToList();
                if (seeds.Count > 0)
                {
                    warnings.Add(new Warning(code, $"{runs.Key} with seed {string.Join(", ", seeds)} {whatHappened}"));
                }
            }
        }

        WarnOf(
            run => run.Ending == ExplorationEnding.Stuck,
            "stuck",
            "found its way blocked at goal after goal, and gave up. Its figures describe what it had mapped."
        );
        WarnOf(
            run => run.HadInconsistentMap,
            "inconsistent-map",
            "had a map that did not fit its own measurements, as after a loop that drifted too far to close. "
                + "Its entropy then overstates what was known."
        );
        WarnOf(
            run => run.Ending == ExplorationEnding.Budget,
            "budget",
            "ran out of its travel budget. Raise --budget to let it finish."
        );
        WarnOf(
            run => run.Ending == ExplorationEnding.Explored && run.Goals[^1].Coverage < MinCoverage,
            "low-coverage",
            LowCoverageMessage(robot)
        );
        return warnings;
    }

    private static string LowCoverageMessage(RobotModel robot)
    {
        var narrowestPassage = 2 * (robot.Radius + PathCost.SafetyMargin) + PassageSlack;
        var metres = Number.Format(Math.Round(narrowestPassage, digits: 2));
        return $"ended with less than 95% of the landmarks. A passage narrower than about {metres} m stops it, "
            + "counted between the walls' faces, and so does one that errors of its map have closed.";
    }
}
