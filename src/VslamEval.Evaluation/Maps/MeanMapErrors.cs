using VslamEval.Evaluation.Alignment;

namespace VslamEval.Evaluation.Maps;

/// <summary>
/// The mean distance of a map's landmarks from their true points under three alignments. Funke and Pietzsch plot such
/// a mean for every frame (section 2.4.2).
/// </summary>
/// <param name="ByFirstPose">With the map placed by its first pose, so that its drift counts.</param>
/// <param name="Rigid">After the best rigid fit, which leaves the error of its shape and its size.</param>
/// <param name="Scaled">After the best fit with a scale, which leaves the error of its shape alone.</param>
internal sealed record MeanMapErrors(MeanError ByFirstPose, MeanError Rigid, MeanError Scaled)
{
    /// <param name="pairs">The landmarks with their true points.</param>
    /// <param name="placementByFirstPose">Null while the map has no pose whose truth is known.</param>
    public static MeanMapErrors Of(PointPair[] pairs, Similarity? placementByFirstPose) =>
        new(
            ByFirstPose: Under(placementByFirstPose, pairs),
            Rigid: AfterFit(pairs, withScale: false),
            Scaled: AfterFit(pairs, withScale: true)
        );

    private static MeanError Under(Similarity? placement, PointPair[] pairs)
    {
        if (pairs.Length == 0 || placement is not { } truthFromMap)
        {
            return MeanError.Unknown;
        }

        var errors = new MapErrors(pairs, truthFromMap);
        return new MeanError(errors.Distances.Average(), errors.InlierDistances.Average());
    }

    private static MeanError AfterFit(PointPair[] pairs, bool withScale)
    {
        if (pairs.Length < MapAlignment.MinLandmarks)
        {
            return MeanError.Unknown;
        }

        var fitOfAll = MapAlignment.FitAll(pairs, withScale);
        var fitOfInliers = MapAlignment.FitInliers(pairs, fitOfAll, withScale);
        return new MeanError(fitOfAll.Distances.Average(), fitOfInliers.InlierDistances.Average());
    }
}

/// <summary>A map's mean error in metres, with its outliers and without them.</summary>
internal readonly record struct MeanError(double OfAll, double OfInliers)
{
    public static MeanError Unknown => new(double.NaN, double.NaN);
}
