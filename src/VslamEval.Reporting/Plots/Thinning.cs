using OxyPlot;

namespace VslamEval.Reporting;

/// <summary>Reads as much of a data file as a plot can show, whatever its length.</summary>
internal static class Thinning
{
    private const int LineBuckets = 1000;

    public static List<DataPoint> Line(string file, string x, string y, double factor = 1) =>
        Line(DataFile.Read(file, x, y).Select(row => new DataPoint(row[0], factor * row[1])), Count(file));

    /// <summary>Of each run of points, the lowest, the highest and a gap: a spike or a lost frame is never thinned away.</summary>
    public static List<DataPoint> Line(IEnumerable<DataPoint> points, long count) => [.. points.Chunk(Stride(count, LineBuckets)).SelectMany(run =>
    {
        var known = run.Where(point => point.IsDefined()).OrderBy(point => point.Y).ToList();
        return known.Take(1).Concat(known.Skip(1).TakeLast(1)).Concat(run.Where(point => !point.IsDefined()).Take(1)).OrderBy(point => point.X);
    })];

    /// <summary>About <paramref name="most"/> rows, one from a seeded place in each run: a fixed stride could pick the same few features in every frame.</summary>
    public static List<double[]> Rows(string file, int most, params string[] columns)
    {
        var random = new Random(1);
        return [.. DataFile.Read(file, columns).Chunk(Stride(Count(file), most)).Select(run => run[random.Next(run.Length)])];
    }

    public static long Count(string file) => File.ReadLines(file).LongCount(line => !line.StartsWith('#'));

    private static int Stride(long count, int most) => (int)Math.Max(1, (count + most - 1) / most);
}
