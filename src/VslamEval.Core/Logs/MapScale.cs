namespace VslamEval;

/// <summary>
/// Whether a system's lengths are metres. It decides whether evaluation fits a scale to the estimate.
/// </summary>
public enum MapScale
{
    /// <summary>Lengths are metres, as from a stereo camera or depth images.</summary>
    Metric,

    /// <summary>Lengths are in an arbitrary unit, as from a monocular camera. Evaluation then fits a scale.</summary>
    Unknown,
}
