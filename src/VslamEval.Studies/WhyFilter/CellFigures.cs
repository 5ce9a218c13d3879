using System.Text.Json.Nodes;
using VslamEval.Slam;

namespace VslamEval.Studies;

/// <summary>What one method's trials in one cell come to. Intervals are of 95%.</summary>
internal sealed class CellFigures
{
    // A trial has failed if it ends further off than this share of the way, and than noise alone could take it.
    private const double FailureShare = 0.1;
    private const double FailureBounds = 5;

    private const double Z = 1.96;

    private readonly List<Outcome> _all;
    private readonly List<Outcome> _sound;
    private readonly (double Bits, double Variance)? _entropy;

    public CellFigures(List<Outcome> outcomes)
    {
        var way = Array
            .Find(Setting.All, setting => setting.Name == outcomes[0].Cell.Setting)!
            .PoseAt(1)
            .Translation.Length;
        var limit = double.MaxNumber(
            FailureShare * way,
            FailureBounds * Math.Sqrt(MedianOf(outcomes.Select(outcome => outcome.Bound)).Median)
        );
        (_all, _sound) = (outcomes, outcomes.FindAll(outcome => outcome.Error.Length <= limit));
        if (_sound.Count > 3)
        {
            // ½ log₂ det Σ. To first order, a trial at the squared Mahalanobis distance d adds d / (2 n ln 2) to it, which gives its variance.
            var mean = _sound.Aggregate(Vector3d.Zero, (sum, outcome) => sum + outcome.Error) / _sound.Count;
            var covariance =
                1.0
                    / (_sound.Count - 1)
                    * _sound.Aggregate(default(Matrix3d), (sum, outcome) =>
                        sum + Matrix3d.Outer(outcome.Error - mean, outcome.Error - mean)
                    )
                + (Cell.IsStereo ? default : Matrix3d.Outer(Vector3d.UnitX, Vector3d.UnitX));
            var inverse = covariance.Inverse();
            var spread = MeanOf(
                _sound.Select(outcome => (outcome.Error - mean).Dot(inverse * (outcome.Error - mean)))
            ).Error;

            // Few trials understate that. For Gaussian errors it is the sum of ψ₁((n - i) / 2) over the axes.
            var gaussian = Enumerable
                .Range(1, Cell.IsStereo ? 3 : 2)
                .Select(i => 2.0 / (_sound.Count - i))
                .Sum(x => x + x * x / 2 + x * x * x / 6);
            _entropy = (
                Math.Log2(covariance.Determinant) / 2,
                Math.Max(spread * spread, gaussian) / Math.Pow(Math.Log(4), 2)
            );
        }
    }

    public Cell Cell => _all[0].Cell;

    public string Method => _all[0].Method;

    /// <summary>The median, since a few trials always meet the compiler or the garbage collector.</summary>
    public double Seconds => MedianOf(_all.Select(outcome => outcome.Seconds)).Median;

    public int Failures => _all.Count - _sound.Count;

    /// <summary>Equation 23 against the least cell of the same setting, camera and method. A covariance means little with failures in it, so entropy is of the other trials.</summary>
    public JsonObject ToJson(CellFigures least)
    {
        var (squares, seconds, failures) = (
            MeanOf(_all.Select(Square)),
            MedianOf(_all.Select(outcome => outcome.Seconds)),
            Failures
        );
        var bits =
            least._entropy is var (start, startVariance) && _entropy is var (own, variance)
                ? (Mean: start - own, Error: least == this ? 0 : Math.Sqrt(startVariance + variance))
                : (Mean: double.NaN, Error: double.NaN);
        var (bounds, nees) = (
            _all.Select(outcome => outcome.Bound).Where(double.IsFinite).ToList(),
            _sound.Select(outcome => outcome.Nees).Where(double.IsFinite).ToList()
        );

        // A mean square is skewed, and its logarithm much less so. Wilson's interval holds also for no failure at all.
        var factor = Math.Exp(Z * squares.Error / squares.Mean / 2);
        var (middle, half) = (
            failures + Z * Z / 2,
            Z * Math.Sqrt((double)failures * _sound.Count / _all.Count + Z * Z / 4)
        );
        var freedom = (Cell.IsStereo ? 3 : 2) * nees.Count;
        return new()
        {
            ["setting"] = Cell.Setting,
            ["camera"] = Cell.Camera,
            ["method"] = Method,
            ["frames"] = Cell.Frames,
            ["points"] = Cell.Points,
            ["trials"] = _all.Count,
            ["rmse"] = Known(Math.Sqrt(squares.Mean)),
            ["rmseInterval"] = Interval(Math.Sqrt(squares.Mean) / factor, Math.Sqrt(squares.Mean) * factor),
            ["rmseWithoutFailures"] = Known(Math.Sqrt(MeanOf(_sound.Select(Square)).Mean)),
            ["bound"] = Known(Math.Sqrt(MeanOf(bounds).Mean)),
            ["unbounded"] = Method is Trial.Ba or Trial.Filter ? _all.Count - bounds.Count : null,
            ["entropyBits"] = Known(bits.Mean),
            ["entropyInterval"] = Interval(bits.Mean - Z * bits.Error, bits.Mean + Z * bits.Error),
            ["entropyFrom"] = new JsonObject { ["frames"] = least.Cell.Frames, ["points"] = least.Cell.Points },
            ["seconds"] = seconds.Median,
            ["secondsInterval"] = Interval(seconds.Low, seconds.High),
            ["bitsPerSecond"] = Known(bits.Mean / seconds.Median),
            ["failures"] = failures,
            ["failureRateInterval"] = Interval(
                Math.Max(0, (middle - half) / (_all.Count + Z * Z)),
                (middle + half) / (_all.Count + Z * Z)
            ),
            ["nees"] = Known(MeanOf(nees).Mean),
            ["neesBand"] = Interval(
                JointCompatibility.ChiSquare(freedom, -Z) / nees.Count,
                JointCompatibility.ChiSquare(freedom, Z) / nees.Count
            ),
        };
    }

    private static double Square(Outcome outcome) => outcome.Error.Dot(outcome.Error);

    private static double? Known(double value) => double.IsFinite(value) ? value : null;

    private static JsonArray? Interval(double low, double high) => double.IsFinite(low + high) ? [low, high] : null;

    /// <summary>Of the finite values, with the order statistics that enclose it.</summary>
    private static (double Median, double Low, double High) MedianOf(IEnumerable<double> values)
    {
        var sorted = values.Where(double.IsFinite).Order().ToList();
        var outer = Math.Max(0, (int)((sorted.Count - Z * Math.Sqrt(sorted.Count)) / 2) - 1);
        return sorted.Count == 0
            ? (double.NaN, double.NaN, double.NaN)
            : ((sorted[(sorted.Count - 1) / 2] + sorted[sorted.Count / 2]) / 2, sorted[outer], sorted[^(outer + 1)]);
    }

    /// <summary>With its standard error.</summary>
    private static (double Mean, double Error) MeanOf(IEnumerable<double> values) =>
        values.ToList() is [_, ..] all && all.Average() is var mean
            ? (mean, Math.Sqrt(all.Sum(value => (value - mean) * (value - mean)) / (all.Count - 1) / all.Count))
            : (double.NaN, double.NaN);
}
