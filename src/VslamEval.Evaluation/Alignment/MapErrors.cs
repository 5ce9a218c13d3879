using VslamEval.Geometry;

namespace VslamEval.Evaluation.Alignment;

/// <summary>
/// The distance of each landmark from its true point under one transform. The outliers among them are those of Funke
/// and Pietzsch, "A Framework For Evaluating Visual SLAM", Figure 2: errors of more than ten times the median.
/// </summary>
internal sealed class MapErrors
{
    /// <summary>A wrong stereo match puts a landmark anywhere, and a single one would dominate the mean.</summary>
    private const double OutlierFactor = 10;

    /// <summary>The truth is traced to a micrometre, so a smaller error, in metres, never makes an outlier.</summary>
    private const double TruthResolution = 1e-6;

    public MapErrors(PointPair[] pairs, Similarity truthFromEstimate)
    {
        TruthFromEstimate = truthFromEstimate;
        Distances = Array.ConvertAll(pairs, pair => (truthFromEstimate * pair.Estimate - pair.Truth).Length);
        Median = Medians.InPlace([.. Distances]);
    }

    public Similarity TruthFromEstimate { get; }

    /// <summary>In metres, in the order of the pairs.</summary>
    public double[] Distances { get; }

    public double Median { get; }

    public IEnumerable<double> InlierDistances => Distances.Where(distance => !IsOutlier(distance));

    public int OutlierCount => Distances.Count(IsOutlier);

    public bool IsOutlier(double distance) => distance > Math.Max(OutlierFactor * Median, TruthResolution);
}
