using VslamEval.Files;
using VslamEval.Studies.Exploration;
using VslamEval.Studies.FeaturePlanning;
using VslamEval.Studies.Mapping;
using VslamEval.Studies.Robots;
using VslamEval.Studies.Sampling;
using VslamEval.Studies.Worlds;

namespace VslamEval.Tests.Studies;

/// <summary>
/// The graph and the planner that a short exploration of a bundled world leaves, for tests to look into.
/// </summary>
internal sealed record ExploredMap(FactorGraph Graph, TfgPlanner Planner)
{
    public static readonly FloorPlan SmallWorld = LoadBundled("worlds/small.xml");
    public static readonly FloorPlan Office = LoadBundled("worlds/office.xml");

    /// <summary>Explores with the feature graph's planner, for at most the budget of metres.</summary>
    public static ExploredMap Of(FloorPlan plan, int seed, double budget)
    {
        var graph = new FactorGraph(plan.Robot, plan.Start);
        var planner = new TfgPlanner(graph, plan.Robot, new Random(RandomDraws.SeedOf($"{seed}")));
        var robot = new SimulatedRobot(plan, new Random(RandomDraws.SeedOf($"robot {seed}")));

        new Explorer(robot, plan.Start, graph, planner).Run(budget, CancellationToken.None);
        return new ExploredMap(graph, planner);
    }

    private static FloorPlan LoadBundled(string file) => FloorPlanXml.Load(Path.Combine(Repository.Bundled, file));
}
