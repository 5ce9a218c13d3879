using OxyPlot;
using VslamEval.Results.Summaries;
using VslamEval.Steps;

namespace VslamEval.Reporting.Plots;

/// <summary>
/// Reads only as much of a data file as a plot can show, however long the file is. A line is cut into buckets of
/// consecutive points, of which the extremes stay. A scatter gets a sample of the rows.
/// </summary>
internal static class Thinning
{
    public const int LineBuckets = 1000;

    private const int SampleSeed = 1;

    /// <summary>The column <paramref name="y"/>, times the factor, against the column <paramref name="x"/>.</summary>
    public static List<DataPoint> Line(string file, string x, string y, double factor = 1)
    {
        var bucketSize = BucketSize(CountRows(file), LineBuckets);
        var points = DataFile.Read(file, x, y).Select(row => new DataPoint(row[0], factor * row[1]));
        return [.. points.Chunk(bucketSize).SelectMany(Extremes)];
    }

    /// <summary>The line over time of each value that a system logged, in one pass over the file of all.</summary>
    public static List<DataPoint>[] ValueLines(
        ResultPaths pathOf,
        IReadOnlyList<ValueStatistics> values,
        int bucketsPerLine = LineBuckets
    )
    {
        if (values.Count == 0)
        {
            return [];
        }

        var lines = values.Select(_ => new List<DataPoint>()).ToArray();
        var openBuckets = values.Select(_ => new List<DataPoint>()).ToArray();
        foreach (var row in DataFile.Read(pathOf(ResultFiles.Values), "value", "time", "number"))
        {
            var valueIndex = (int)row[0];
            var bucket = openBuckets[valueIndex];
            bucket.Add(new DataPoint(x: row[1], y: row[2]));
            if (bucket.Count >= BucketSize(values[valueIndex].Count, Math.Max(1, bucketsPerLine)))
            {
                lines[valueIndex].AddRange(Extremes(bucket));
                bucket.Clear();
            }
        }

        foreach (var (line, lastBucket) in lines.Zip(openBuckets))
        {
            line.AddRange(Extremes(lastBucket));
        }

        return lines;
    }

    /// <summary>
    /// The named columns of at most <paramref name="maxRows"/> rows. Each comes from a seeded random place in its
    /// bucket, since a fixed stride could pick the same few features in every frame.
    /// </summary>
    public static List<double[]> Sample(string file, int maxRows, params string[] columns)
    {
        var bucketSize = BucketSize(CountRows(file), maxRows);
        var random = new Random(SampleSeed);
        var sample = new List<double[]>();
        foreach (var bucket in DataFile.Read(file, columns).Chunk(bucketSize))
        {
            sample.Add(bucket[random.Next(bucket.Length)]);
        }

        return sample;
    }

    /// <summary>Tells the reader that only a sample is shown. It is null if all rows are.</summary>
    public static string? SampleNote(int shownRows, string file)
    {
        var allRows = CountRows(file);
        return shownRows < allRows ? $"a sample of {shownRows} from {allRows}" : null;
    }

    public static long CountRows(string file) => File.ReadLines(file).LongCount(line => !line.StartsWith('#'));

    /// <summary>How many consecutive rows a bucket holds, so that there are no more buckets than given.</summary>
    public static int BucketSize(long rowCount, int maxBuckets)
    {
        var roundedUp = (rowCount + maxBuckets - 1) / maxBuckets;
        return (int)Math.Max(1, roundedUp);
    }

    /// <summary>
    /// The lowest point, the highest and the first gap: a spike or a lost frame is never thinned away.
    /// </summary>
    private static IEnumerable<DataPoint> Extremes(IReadOnlyList<DataPoint> bucket)
    {
        var byHeight = bucket.Where(point => point.IsDefined()).OrderBy(point => point.Y).ToList();
        var lowest = byHeight.Take(1);
        var highest = byHeight.Skip(1).TakeLast(1);
        var firstGap = bucket.Where(point => !point.IsDefined()).Take(1);
        return lowest.Concat(highest).Concat(firstGap).OrderBy(point => point.X);
    }
}
