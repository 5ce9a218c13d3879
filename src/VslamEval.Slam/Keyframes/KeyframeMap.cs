using VslamEval.Numerics.Bundles;
using VslamEval.Slam.Vision;

namespace VslamEval.Slam.Keyframes;

/// <summary>
/// What is kept of a frame that did not become a keyframe, so that it can be placed again at the end.
/// </summary>
/// <param name="Index">Its position in the sequence.</param>
/// <param name="Keyframe">The keyframe before it, with which it moves.</param>
/// <param name="KeyframeFromCamera">Its pose relative to that keyframe.</param>
/// <param name="Observations">Some of its observations.</param>
internal sealed record IntermediateFrame(
    int Index,
    MapFrame Keyframe,
    Pose KeyframeFromCamera,
    KeyValuePair<MapPoint, FeatureObservation>[] Observations
);

/// <summary>
/// The keyframes of one world frame, and through them its points. An observation is listed both by its keyframe and by
/// its point, and this class keeps the two in step.
/// </summary>
internal sealed class KeyframeMap(ViewField field, int number)
{
    /// <summary>An observation that is off by this many standard deviations is an outlier.</summary>
    public const double GateInStandardDeviations = 5;

    private const double CauchyScaleInStandardDeviations = 3;

    /// <summary>The noise, in pixels, that is assumed until frames have shown theirs.</summary>
    private const double InitialNoise = 0.3;

    /// <summary>The angle, in radians at the scene's depth, by which two views must differ to give a depth.</summary>
    private const double MinParallaxForDepth = 0.02;

    /// <summary>This many are enough to place a frame again. Keeping all would take most of the memory.</summary>
    private const int ObservationsPerIntermediateFrame = 150;

    public Camera Camera => @field.Camera;

    /// <summary>Its position among the maps of a run.</summary>
    public int Number => number;

    public List<MapFrame> Keyframes { get; } = [];

    public MapFrame Latest => Keyframes[^1];

    /// <summary>The keyframe before the latest.</summary>
    public MapFrame Previous => Keyframes[^2];

    public List<IntermediateFrame> IntermediateFrames { get; } = [];

    /// <summary>
    /// The standard deviation of an observation along each axis, in pixels, as recent frames show it.
    /// </summary>
    public double Noise { get; set; } = InitialNoise;

    /// <summary>The reprojection error, in pixels, from which an observation is an outlier.</summary>
    public double Gate => GateInStandardDeviations * Noise;

    /// <summary>The loss for an adjustment that starts near its minimum.</summary>
    public Loss CauchyLoss => new(LossKind.Cauchy, CauchyScaleInStandardDeviations * Noise);

    /// <summary>Each point once, in the order of their anchors.</summary>
    public IEnumerable<MapPoint> Points => Keyframes.SelectMany(keyframe => keyframe.AnchoredPoints);

    /// <summary>Takes a point and all its observations out of its map.</summary>
    public static void Remove(MapPoint point)
    {
        foreach (var keyframe in point.Keyframes)
        {
            keyframe.Observations.Remove(point);
        }

        point.Keyframes.Clear();
    }

    /// <summary>Makes a frame the latest keyframe, with the observations that it has.</summary>
    public void AddKeyframe(MapFrame frame)
    {
        frame.KeyframeNumber = Keyframes.Count;
        Keyframes.Add(frame);
        foreach (var (point, observation) in frame.Observations)
        {
            LinkToLatest(point, observation);
        }
    }

    /// <summary>Keeps a frame that follows the latest keyframe, with an evenly spaced choice of observations.</summary>
    public void AddIntermediateFrame(MapFrame frame)
    {
        const int Kept = ObservationsPerIntermediateFrame;
        var count = frame.Observations.Count;

        // The remainder is small each time that i · Kept / count passes a whole number, which it does Kept times.
        var observations = frame.Observations.Where((_, i) => i * Kept % count < Kept);
        var keyframeFromCamera = Latest.WorldFromCamera.Inverse() * frame.WorldFromCamera;
        IntermediateFrames.Add(new IntermediateFrame(frame.Index, Latest, keyframeFromCamera, [.. observations]));
    }

    /// <summary>Adds an observation to the latest keyframe. A point's first one anchors it.</summary>
    public void AddObservation(MapPoint point, FeatureObservation observation)
    {
        Latest.Observations.Add(point, observation);
        LinkToLatest(point, observation);
    }

    /// <summary>
    /// Drops the observations that lie beyond the <see cref="Gate"/>. A point that would lose its anchor by that, or be
    /// left without a second view, is removed altogether.
    /// </summary>
    /// <param name="points">The points to check.</param>
    /// <param name="keyframesToCheck">Gives the keyframes in which a point is checked, in their order.</param>
    public void RemoveOutliers(IEnumerable<MapPoint> points, Func<MapPoint, IEnumerable<MapFrame>> keyframesToCheck)
    {
        foreach (var point in points)
        {
            List<MapFrame> outliers = [.. keyframesToCheck(point).Where(keyframe => !IsInlier(point, keyframe))];
            if (outliers.Count == 0)
            {
                continue;
            }

            var viewsLeft = point.Keyframes.Count - outliers.Count;
            if (outliers[0] == point.Anchor || viewsLeft < 2)
            {
                Remove(point);
                continue;
            }

            foreach (var keyframe in outliers)
            {
                keyframe.Observations.Remove(point);
                point.Keyframes.Remove(keyframe);
            }
        }
    }

    private bool IsInlier(MapPoint point, MapFrame keyframe)
    {
        var error = point.ErrorOf(Camera, keyframe.WorldFromCamera, keyframe.Observations[point]);
        return error.Left < Gate && error.Right < Gate;
    }

    private void LinkToLatest(MapPoint point, FeatureObservation observation)
    {
        if (!point.IsInMap)
        {
            var ray = Camera.Unproject(observation.Pixel);
            var inverseDepth = observation.IsStereo
                ? field.InverseDepthAt(ray, observation.URight)
                : Latest.SceneInverseDepth;
            point.Coordinates = ray with { Z = inverseDepth };
        }

        point.Keyframes.Add(Latest);
        if (observation.IsStereo || ParallaxInLatest(point) > MinParallaxForDepth)
        {
            point.HasDepth = true;
        }
    }

    /// <summary>
    /// The angle between a point's rays from its anchor and from the latest keyframe, if it lay at the scene's depth.
    /// Only the part of the baseline that is across the ray counts.
    /// </summary>
    private double ParallaxInLatest(MapPoint point)
    {
        var baseline = (point.Anchor.WorldFromCamera.Inverse() * Latest.WorldFromCamera).Translation;
        var acrossRay = baseline.Cross(point.Ray.Normalized()).Length;
        return acrossRay * Math.Max(Latest.SceneInverseDepth, 0);
    }
}
