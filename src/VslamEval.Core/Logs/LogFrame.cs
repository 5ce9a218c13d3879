using VslamEval.Files;

namespace VslamEval;

/// <summary>What a system logged in one frame, as <see cref="LogReader.ReadFrames"/> gives it.</summary>
/// <remarks>
/// A frame lists only the landmarks that changed in it. To get the whole map at some frame, apply
/// <see cref="Landmarks"/>, <see cref="Unbounded"/> and <see cref="Removed"/> of every frame up to it, and start afresh
/// where <see cref="Map"/> changes.
/// </remarks>
public sealed class LogFrame
{
    internal LogFrame(int index, int map)
    {
        Index = index;
        Map = map;
    }

    /// <summary>The frame's index in the sequence.</summary>
    public int Index { get; }

    /// <summary>
    /// The number of the map that the pose and the landmarks belong to. Each map has its own world frame.
    /// </summary>
    public int Map { get; internal set; }

    /// <summary>The seconds that the system took to process the frame, or null if they were not logged.</summary>
    public double? Seconds { get; internal set; }

    /// <summary>The left camera's pose in the system's world frame, or null where the system was lost.</summary>
    public Pose? WorldFromCamera { get; internal set; }

    /// <summary>
    /// The 6x6 covariance, by rows, of the δ in truth = <see cref="WorldFromCamera"/> · Exp(δ), or null if none was
    /// logged. δ holds the translation and then the rotation in radians, both in the camera's frame.
    /// </summary>
    public IReadOnlyList<double>? PoseCovariance { get; internal set; }

    /// <summary>The features that were initialised in this frame.</summary>
    public IReadOnlyList<Feature> Features => FeatureList;

    /// <summary>Where the system found its features in this frame. Each feature has at most one measurement.</summary>
    public IReadOnlyList<Measurement> Measurements => MeasurementList;

    /// <summary>The landmarks whose position or covariance changed in this frame.</summary>
    public IReadOnlyList<Landmark> Landmarks => LandmarkList;

    /// <summary>The landmarks without a depth whose direction changed, and those that have lost their depth.</summary>
    public IReadOnlyList<UnboundedLandmark> Unbounded => UnboundedList;

    /// <summary>The ids of the features that left the map in this frame.</summary>
    public IReadOnlyList<long> Removed => RemovedList;

    /// <summary>The numbers that the system logged with <see cref="LogWriter.LogValue"/>, by name.</summary>
    public IReadOnlyDictionary<string, double> Values => ValueTable;

    /// <summary>Where the frame stands in the log's file, for error messages.</summary>
    internal Place Place { get; init; }

    /// <summary>
    /// Where the frame's pose stands in the file, if it is invalid and the frame therefore counts as lost.
    /// </summary>
    internal Place? InvalidPose { get; set; }

    /// <summary>The number of elements that the frame holds in the log's file.</summary>
    internal int EntryCount =>
        (WorldFromCamera is null ? 0 : 1)
        + FeatureList.Count
        + MeasurementList.Count
        + LandmarkList.Count
        + UnboundedList.Count
        + RemovedList.Count
        + ValueTable.Count;

    // The writer and the reader fill these collections. The public properties show them as read-only.
    internal List<Feature> FeatureList { get; } = [];

    internal List<Measurement> MeasurementList { get; } = [];

    internal List<Landmark> LandmarkList { get; } = [];

    internal List<UnboundedLandmark> UnboundedList { get; } = [];

    internal List<long> RemovedList { get; } = [];

    internal Dictionary<string, double> ValueTable { get; } = [];
}
