namespace VslamEval;

/// <summary>What a system logged in one frame.</summary>
public sealed class LogFrame
{
    internal LogFrame(int index, int map) => (Index, Map) = (index, map);

    /// <summary>The frame's index in the sequence.</summary>
    public int Index { get; }

    /// <summary>The map that the pose and the landmarks belong to.</summary>
    public int Map { get; internal set; }

    /// <summary>The processing time.</summary>
    public double? Seconds { get; internal set; }

    /// <summary>The left camera's pose in the system's world frame; null where the system was lost.</summary>
    public Pose? WorldFromCamera { get; internal set; }

    /// <summary>6x6 by rows, of the δ in truth = <see cref="WorldFromCamera"/> · Exp(δ): translation, then rotation.</summary>
    public IReadOnlyList<double>? PoseCovariance { get; internal set; }

    /// <summary>The features initialised here.</summary>
    public IReadOnlyList<Feature> Features => FeatureList;

    /// <summary>The features found here.</summary>
    public IReadOnlyList<Measurement> Measurements => MeasurementList;

    /// <summary>The landmarks that changed.</summary>
    public IReadOnlyList<Landmark> Landmarks => LandmarkList;

    /// <summary>The landmarks without a depth that changed, or have lost theirs.</summary>
    public IReadOnlyList<UnboundedLandmark> Unbounded => UnboundedList;

    /// <summary>The ids that left the map.</summary>
    public IReadOnlyList<long> Removed => RemovedList;

    /// <summary>The system's own named numbers.</summary>
    public IReadOnlyDictionary<string, double> Values => ValueTable;

    internal Place Place { get; init; }

    /// <summary>Where a pose stood that had to be taken for lost.</summary>
    internal Place? InvalidPose { get; set; }

    internal List<Feature> FeatureList { get; } = [];

    internal List<Measurement> MeasurementList { get; } = [];

    internal List<Landmark> LandmarkList { get; } = [];

    internal List<UnboundedLandmark> UnboundedList { get; } = [];

    internal List<long> RemovedList { get; } = [];

    internal Dictionary<string, double> ValueTable { get; } = [];
}
