using VslamEval.Slam.Vision;

namespace VslamEval.Slam.Keyframes;

/// <summary>A point that is being followed from frame to frame.</summary>
internal sealed class Track(MapPoint point, AffineAligner aligner, MapFrame frame, FeatureObservation observation)
{
    public MapPoint Point => point;

    /// <summary>Aligns the point's first patch with a new image.</summary>
    public AffineAligner Aligner => aligner;

    /// <summary>The last frame in which the point was found.</summary>
    public MapFrame LastFrame { get; private set; } = frame;

    /// <summary>Where it was found in that frame, and how its patch was warped there.</summary>
    public FeatureObservation LastObservation { get; private set; } = observation;

    /// <summary>The number of frames since then that were tracked without it.</summary>
    public int Misses { get; private set; }

    /// <summary>Takes note of whether the point was found in a newly tracked frame.</summary>
    public void Advance(MapFrame newFrame)
    {
        if (!newFrame.Observations.TryGetValue(point, out var found))
        {
            Misses++;
            return;
        }

        LastFrame = newFrame;
        LastObservation = found;
        Misses = 0;
    }
}
