using OxyPlot;

namespace VslamEval.Reporting;

/// <summary>Reads as much of a data file as a plot can show, whatever its length.</summary>
internal static class Thinning
{
    private const int LineBuckets = 1000;

    /// <summary>Of each run of rows, the lowest, the highest and a gap: a spike or a lost frame is never thinned away.</summary>
    public static List<DataPoint> Line(string file, string x, string y, double factor = 1)
    {
        var rows = DataFile.Read(file, x, y).Select(row => new DataPoint(row[0], factor * row[1]));
        return [.. rows.Chunk(Stride(file, LineBuckets)).SelectMany(bucket =>
            bucket.Where(point => point.IsDefined()).OrderBy(point => point.Y).ToList() is var known
                ? known.Take(1).Concat(known.Skip(1).TakeLast(1)).Concat(bucket.Where(point => !point.IsDefined()).Take(1)).OrderBy(point => point.X).ToList()
                : [])];
    }

    /// <summary>About <paramref name="most"/> rows, one from a seeded place in each run: a fixed stride could pick the same few features in every frame.</summary>
    public static List<double[]> Rows(string file, int most, params string[] columns)
    {
        var random = new Random(1);
        return [.. DataFile.Read(file, columns).Chunk(Stride(file, most)).Select(run => run[random.Next(run.Length)])];
    }

    public static long Count(string file) => File.ReadLines(file).LongCount(line => !line.StartsWith('#'));

    private static int Stride(string file, int most) => (int)Math.Max(1, (Count(file) + most - 1) / most);
}
