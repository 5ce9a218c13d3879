using OxyPlot;
using VslamEval.Reporting.Plots;
using VslamEval.Steps;

namespace VslamEval.Reporting.Exploration;

/// <summary>
/// The plots of <c>explore</c> against the distance travelled, after figures 6 and 7 of Mu et al. Each planner has a
/// line for its mean over the seeds, in a band from the least to the most.
/// </summary>
/// <param name="progressFile">The data file with a row for each goal.</param>
/// <param name="planners">The names of the planners, which that file refers to by their position.</param>
internal sealed class ProgressPlots(string progressFile, IReadOnlyList<string> planners)
{
    // The runs have their goals at different distances, so they are compared at the ends of this many equal steps.
    private const int DistanceSteps = 150;

    // Distances that differ by fewer metres than this are the same but for rounding.
    private const double DistanceTolerance = 1e-9;

    private const byte BandOpacity = 45;

    /// <summary>Gives the value that a run has at a distance, or NaN if it has none there.</summary>
    private delegate double ValueAtDistance(List<GoalRow> run, double distance);

    public Plot Coverage()
    {
        static double Percent(List<GoalRow> run, double distance) => 100 * ValueOfMap(run, distance);
        return Draw("Coverage", "coverage", "landmarks mapped (%)", Percent).FromZero();
    }

    public Plot Entropy() => Draw("Map entropy", "entropy", "nats", ValueOfMap);

    public Plot PositionError() => Draw("Position error", "positionError", "m", ValueOfPose).FromZero();

    public Plot OrientationError() => Draw("Orientation error", "orientationError", "degrees", ValueOfPose).FromZero();

    public Plot LandmarkError() => Draw("Landmark error", "landmarkError", "m", ValueOfMap).FromZero();

    /// <summary>A map holds from its goal until the next, and a run that has ended keeps its last map.</summary>
    private static double ValueOfMap(List<GoalRow> run, double distance) =>
        run.FindLast(goal => goal.Distance <= distance + DistanceTolerance)?.Value ?? double.NaN;

    /// <summary>
    /// A goal's error of the pose is the mean over the drive to it, so a run that has ended has none.
    /// </summary>
    private static double ValueOfPose(List<GoalRow> run, double distance) =>
        run.Find(goal => goal.Distance >= distance - DistanceTolerance)?.Value ?? double.NaN;

    private Plot Draw(string title, string column, string unit, ValueAtDistance valueAt)
    {
        var plot = new Plot(title, "distance travelled (m)", unit);
        foreach (var ofPlanner in ReadGoals(column).GroupBy(goal => goal.Planner))
        {
            var colour = Plot.Colour(ofPlanner.Key);
            var runs = ofPlanner.GroupBy(goal => goal.Seed).Select(run => run.ToList()).ToList();
            var sections = CrossSections(runs, valueAt);

            if (runs.Count > 1)
            {
                AreaPoint[] band = [.. sections.Select(section => section.Range())];
                plot.Area(name: null, [band], colour, BandOpacity);
            }

            var means = sections.ConvertAll(section => new DataPoint(section.Distance, section.Values.Average()));
            plot.Line(planners[ofPlanner.Key], means, colour);
        }

        return plot;
    }

    private IEnumerable<GoalRow> ReadGoals(string column)
    {
        var rows = DataFile.Read(progressFile, "planner", "seed", "distance", column);
        return rows.Select(row => new GoalRow(Planner: (int)row[0], Seed: row[1], Distance: row[2], Value: row[3]));
    }

    /// <summary>The runs' values at equal steps up to the longest run's end, wherever any run has a value.</summary>
    private static List<CrossSection> CrossSections(List<List<GoalRow>> runs, ValueAtDistance valueAt)
    {
        var longestDistance = runs.SelectMany(run => run).Max(goal => goal.Distance);
        var sections = new List<CrossSection>();
        for (var step = 0; step <= DistanceSteps; step++)
        {
            var distance = longestDistance * step / DistanceSteps;
            var values = runs.Select(run => valueAt(run, distance)).Where(double.IsFinite).ToList();
            if (values.Count > 0)
            {
                sections.Add(new CrossSection(distance, values));
            }
        }

        return sections;
    }

    /// <summary>A row of the file, with the one column that is being drawn as its value.</summary>
    private sealed record GoalRow(int Planner, double Seed, double Distance, double Value);

    /// <summary>The values of a planner's runs at one distance.</summary>
    private sealed record CrossSection(double Distance, List<double> Values)
    {
        public AreaPoint Range() => new(Distance, Values.Min(), Values.Max());
    }
}
