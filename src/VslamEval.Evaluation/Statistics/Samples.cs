using System.Runtime.InteropServices;
using VslamEval.Geometry;
using VslamEval.Results.Summaries;

namespace VslamEval.Evaluation.Statistics;

/// <summary>Gathers values that are not negative, such as errors, and gives their statistics.</summary>
/// <param name="spillFolder">
/// An exact median needs every value. Given a folder, the values are kept there, so that the memory does not grow with
/// the log. With null they stay in memory.
/// </param>
internal sealed class Samples(string? spillFolder) : IDisposable
{
    private const int MaxValuesInMemory = 1 << 16;

    private readonly List<double> _values = [];
    private SpillFile? _spillFile;
    private Moments _moments;
    private double _min = double.PositiveInfinity;
    private double _max;

    public long Count => _moments.Count;

    /// <summary>The statistics of values that fit in memory, or null if there are none.</summary>
    public static SummaryStatistics? StatisticsOf(IEnumerable<double> values)
    {
        using var samples = new Samples(spillFolder: null);
        foreach (var value in values)
        {
            samples.Add(value);
        }

        return samples.Summarise();
    }

    /// <summary>The same without a copy of the values, which are left in another order.</summary>
    public static SummaryStatistics? StatisticsOf(Span<double> values)
    {
        if (values.IsEmpty)
        {
            return null;
        }

        var sum = 0.0;
        var min = double.PositiveInfinity;
        var max = 0.0;
        foreach (var value in values)
        {
            sum += value;
            min = Math.Min(min, value);
            max = Math.Max(max, value);
        }

        var mean = sum / values.Length;
        var sumOfSquaredOffsets = 0.0;
        foreach (var value in values)
        {
            sumOfSquaredOffsets += (value - mean) * (value - mean);
        }

        var variance = sumOfSquaredOffsets / values.Length;
        return new SummaryStatistics(
            Rmse: Math.Sqrt(mean * mean + variance),
            Mean: mean,
            Median: Medians.InPlace(values),
            Std: Math.Sqrt(variance),
            Min: min,
            Max: max
        );
    }

    public void Add(double value)
    {
        _moments.Add(value);
        _min = Math.Min(_min, value);
        _max = Math.Max(_max, value);

        // Adding 0 turns -0 into +0. The spill file would take its sign bit for the largest of all values.
        _values.Add(value + 0.0);
        if (spillFolder is not null && _values.Count == MaxValuesInMemory)
        {
            _spillFile ??= new SpillFile(spillFolder);
            MoveValuesTo(_spillFile);
        }
    }

    /// <summary>Null if there are no values.</summary>
    public SummaryStatistics? Summarise()
    {
        if (Count == 0)
        {
            return null;
        }

        return new SummaryStatistics(
            Rmse: _moments.RootMeanSquare,
            Mean: _moments.Mean,
            Median: FindMedian(),
            Std: _moments.StandardDeviation,
            Min: _min,
            Max: _max
        );
    }

    public void Dispose() => _spillFile?.Dispose();

    private double FindMedian()
    {
        if (_spillFile is null)
        {
            return Medians.InPlace(CollectionsMarshal.AsSpan(_values));
        }

        MoveValuesTo(_spillFile);
        var lowerMiddle = _spillFile.ValueOfRank((Count - 1) / 2);
        var upperMiddle = _spillFile.ValueOfRank(Count / 2);
        return (lowerMiddle + upperMiddle) / 2;
    }

    private void MoveValuesTo(SpillFile file)
    {
        file.Append(CollectionsMarshal.AsSpan(_values));
        _values.Clear();
    }
}
