namespace VslamEval.Steps;

/// <summary>
/// The files that the built-in steps produce, relative to the evaluation's folder. Users' own steps and scripts refer
/// to them by these names.
/// </summary>
internal static class ResultFiles
{
    /// <summary>A measurement that is further than this from its ideal position has matched another point.</summary>
    public const double MismatchPixels = 3;

    // The truth behind what the log holds.
    public const string TrueTrajectory = "truth/trajectory.xml";
    public const string TrueFeatures = "truth/features.xml";
    public const string TrueMeasurements = "truth/measurements.xml";

    // The tables behind the metrics and the plots. Each is a DataFile.
    public const string Trajectory = "data/trajectory.dat";
    public const string FinalTrajectory = "data/final-trajectory.dat";
    public const string Map = "data/map.dat";
    public const string Landmarks = "data/landmarks.dat";
    public const string Measurements = "data/measurements.dat";
    public const string MeasurementsByFrame = "data/measurements-by-frame.dat";
    public const string MeasurementsByFeature = "data/measurements-by-feature.dat";
    public const string OneFeature = "data/feature.dat";
    public const string Nees = "data/nees.dat";
    public const string Values = "data/values.dat";
    public const string Motion = "data/motion.dat";
    public const string Timing = "data/timing.dat";

    /// <summary>Only <c>score</c> writes this, since its table of errors lacks the truth between the poses.</summary>
    public const string TruePath = "data/true-path.dat";

    // The results that gather all others.
    public const string Summary = "summary.json";
    public const string Report = "report.html";

    /// <summary>
    /// The names of the kinds of motion. The table <see cref="Motion"/> holds positions in this list.
    /// </summary>
    public static readonly string[] MotionKinds = ["stationary", "rotation", "general"];

    /// <summary>The file with a step's metrics, which become its section of the summary.</summary>
    public static string Metrics(string name) => $"figures/{name}.json";
}
