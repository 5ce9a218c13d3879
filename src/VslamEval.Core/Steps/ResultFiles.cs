namespace VslamEval;

/// <summary>The files by which the built-in steps reach each other and their users.</summary>
internal static class ResultFiles
{
    /// <summary>A measurement further than this from its ideal has found another point.</summary>
    public const double MismatchPixels = 3;

    public const string TrueTrajectory = "truth/trajectory.xml";
    public const string TrueFeatures = "truth/features.xml";
    public const string TrueMeasurements = "truth/measurements.xml";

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

    public const string Summary = "summary.json";
    public const string Report = "report.html";

    /// <summary>The kinds of motion, as numbered in <see cref="Motion"/>.</summary>
    public static readonly string[] MotionKinds = ["stationary", "rotation", "general"];

    /// <summary>A step's share of the summary.</summary>
    public static string Figures(string name) => $"figures/{name}.json";
}
