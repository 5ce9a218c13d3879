using OxyPlot;

namespace VslamEval.Reporting;

/// <summary>Reads as much of a data file as a plot can show, whatever its length.</summary>
internal static class Thinning
{
    public const int LineBuckets = 1000;

    public static List<DataPoint> Line(string file, string x, string y, double factor = 1) =>
        Line(DataFile.Read(file, x, y).Select(row => new DataPoint(row[0], factor * row[1])), Count(file));

    /// <summary>Of each run of points, the lowest, the highest and a gap: a spike or a lost frame is never thinned away.</summary>
    public static List<DataPoint> Line(IEnumerable<DataPoint> points, long count) =>
        [.. points.Chunk(Stride(count, LineBuckets)).SelectMany(Extremes)];

    /// <summary>The lines of all logged values, given how many rows each has, in one pass over their file.</summary>
    public static List<DataPoint>[] Values(string? file, long[] counts, int buckets = LineBuckets)
    {
        var (lines, runs) = (
            Array.ConvertAll(counts, _ => new List<DataPoint>()),
            Array.ConvertAll(counts, _ => new List<DataPoint>())
        );
        foreach (var row in file is null ? [] : DataFile.Read(file, "value", "time", "number"))
        {
            var index = (int)row[0];
            runs[index].Add(new(row[1], row[2]));
            if (runs[index].Count >= Stride(counts[index], Math.Max(1, buckets)))
            {
                lines[index].AddRange(Extremes([.. runs[index]]));
                runs[index].Clear();
            }
        }

        return [.. lines.Zip(runs, (line, rest) => (List<DataPoint>)[.. line, .. Extremes([.. rest])])];
    }

    /// <summary>About <paramref name="most"/> rows, one from a seeded place in each run: a fixed stride could pick the same few features in every frame.</summary>
    public static List<double[]> Rows(string file, int most, params string[] columns)
    {
        var random = new Random(1);
        return
        [
            .. DataFile
                .Read(file, columns)
                .Chunk(Stride(Count(file), most))
                .Select(run => run[random.Next(run.Length)]),
        ];
    }

    public static long Count(string file) => File.ReadLines(file).LongCount(line => !line.StartsWith('#'));

    public static string? Note(int shown, string file) =>
        Count(file) is var all && shown < all ? $"a sample of {shown} from {all}" : null;

    private static IEnumerable<DataPoint> Extremes(DataPoint[] run)
    {
        var known = run.Where(point => point.IsDefined()).OrderBy(point => point.Y).ToList();
        return known
            .Take(1)
            .Concat(known.Skip(1).TakeLast(1))
            .Concat(run.Where(point => !point.IsDefined()).Take(1))
            .OrderBy(point => point.X);
    }

    private static int Stride(long count, int most) => (int)Math.Max(1, (count + most - 1) / most);
}
