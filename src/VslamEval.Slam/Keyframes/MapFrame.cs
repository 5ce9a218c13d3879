using VslamEval.Slam.Estimation;
using VslamEval.Slam.Vision;

namespace VslamEval.Slam.Keyframes;

/// <summary>A frame with its pose, and the points that were found in it. Some of these become keyframes.</summary>
internal sealed class MapFrame(int index, Pose worldFromCamera)
{
    /// <summary>Its position in the sequence.</summary>
    public int Index => index;

    public Pose WorldFromCamera { get; set; } = worldFromCamera;

    public Dictionary<MapPoint, FeatureObservation> Observations { get; } = [];

    /// <summary>Its position among its map's keyframes, or -1 if it is not one.</summary>
    public int KeyframeNumber { get; set; } = -1;

    public bool IsKeyframe => KeyframeNumber >= 0;

    /// <summary>
    /// The median inverse depth of its points. It gives lengths a meaning in a monocular map, which has no metre.
    /// </summary>
    public double SceneInverseDepth { get; set; } = 1;

    /// <summary>The direction of its optical axis in the world.</summary>
    public Vector3d Forward => WorldFromCamera.Rotation * Vector3d.UnitZ;

    /// <summary>The pixels of its observations in the left image.</summary>
    public IEnumerable<Pixel> Pixels => Observations.Values.Select(observation => observation.Pixel);

    /// <summary>The points of which this keyframe is the anchor.</summary>
    public IEnumerable<MapPoint> AnchoredPoints => Observations.Keys.Where(point => point.Anchor == this);

    /// <summary>
    /// The distance to another frame over this frame's scene depth. That is about the angle, in radians, which the
    /// baseline between them spans when it is seen from the scene.
    /// </summary>
    public double ParallaxTo(MapFrame other)
    {
        var baseline = WorldFromCamera.Translation - other.WorldFromCamera.Translation;
        return baseline.Length * SceneInverseDepth;
    }

    /// <summary>Takes <see cref="SceneInverseDepth"/> from the points that have a depth, if they are enough.</summary>
    public void MeasureSceneDepth()
    {
        const int MinPoints = 5;

        var inverseDepths = Observations
            .Keys.Where(point => point.HasDepth && point.InverseDepth > 0)
            .Select(point => point.InverseDepthIn(WorldFromCamera))
            .ToList();
        if (inverseDepths.Count >= MinPoints)
        {
            SceneInverseDepth = UpperMedian.Of(inverseDepths);
        }
    }
}
