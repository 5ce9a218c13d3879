using System.Text.Json.Serialization;
using VslamEval.Files;

namespace VslamEval.Results.Exploration;

/// <summary>
/// The <c>summary.json</c> of <c>explore</c>. Its own metrics repeat those of the first planner, so that a script finds
/// them at the top.
/// </summary>
internal sealed record ExplorationSummary : ExplorationMetrics
{
    // In JSON, the properties with this order follow the inherited metrics, and the others precede them.
    private const int AfterMetrics = 1;

    public ExplorationSummary(ExplorationMetrics ofFirstPlanner)
        : base(ofFirstPlanner) { }

    /// <summary>The version of this format.</summary>
    public int Version { get; } = 1;

    /// <summary>The version of the tool that made it.</summary>
    public string Tool { get; } = Product.Version;

    /// <summary>The first seed. The others count up from it.</summary>
    public required long Seed { get; init; }

    /// <summary>How many seeds each planner was run with.</summary>
    public required int Seeds { get; init; }

    /// <summary>The most metres that a run was allowed to drive.</summary>
    public required double Budget { get; init; }

    /// <summary>The name of the first planner.</summary>
    public required string Planner { get; init; }

    [JsonPropertyOrder(AfterMetrics)]
    public required ExploredWorld World { get; init; }

    [JsonPropertyOrder(AfterMetrics)]
    public required ExploringRobot Robot { get; init; }

    [JsonPropertyOrder(AfterMetrics)]
    public required IReadOnlyList<PlannerResult> Planners { get; init; }

    /// <summary>Each planner at each quarter of the shortest of the planners' mean path lengths.</summary>
    [JsonPropertyOrder(AfterMetrics)]
    public required IReadOnlyList<PlannerAtDistance> EqualDistance { get; init; }

    [JsonPropertyOrder(AfterMetrics)]
    public required IReadOnlyList<Warning> Warnings { get; init; }
}

/// <summary>The floor plan of an exploration.</summary>
/// <param name="Name">The name that its file gives it, or else the name of that file.</param>
/// <param name="Width">Its extent along x in metres.</param>
/// <param name="Height">Its extent along y in metres.</param>
/// <param name="Landmarks">The number of landmarks that the robot could get to see.</param>
internal sealed record ExploredWorld(string Name, double Width, double Height, int Landmarks);

/// <summary>The robot of an exploration, in the units of its file. Each noise is a standard deviation.</summary>
/// <param name="Radius">The radius of its body in metres.</param>
/// <param name="Range">How many metres its sensors reach.</param>
/// <param name="FieldOfView">The angle that its sensors cover, in degrees.</param>
/// <param name="DistanceNoise">The odometry's noise in metres, after one metre.</param>
/// <param name="HeadingNoise">The odometry's noise in degrees, after one metre or a quarter turn.</param>
/// <param name="RangeNoise">The noise of a landmark's range, as a fraction of that range.</param>
/// <param name="BearingNoise">The noise of a landmark's bearing in degrees.</param>
/// <param name="ScanNoise">The noise of each beam of a scan in metres.</param>
internal sealed record ExploringRobot(
    double Radius,
    double Range,
    double FieldOfView,
    double DistanceNoise,
    double HeadingNoise,
    double RangeNoise,
    double BearingNoise,
    double ScanNoise
);

/// <summary>
/// How a planner stood at its last goal within a distance, as a mean over the seeds. A run that had ended by then keeps
/// its last map.
/// </summary>
/// <param name="Distance">The path length in metres at which the planners are compared.</param>
/// <param name="Planner">The planner's name.</param>
/// <param name="Coverage">The fraction of the reachable landmarks that was mapped.</param>
/// <param name="Entropy">The entropy of all landmarks in nats.</param>
/// <param name="LandmarkError">The mean error of the landmarks in metres, or NaN if a run had none yet.</param>
/// <param name="PositionError">The mean error of the position in metres, from the start up to that goal.</param>
internal sealed record PlannerAtDistance(
    double Distance,
    string Planner,
    double Coverage,
    double Entropy,
    double LandmarkError,
    double PositionError
);
