using VslamEval.Steps;

namespace VslamEval.Reporting.Plots;

/// <summary>A true pose, and the aligned estimate of it. Positions are in metres, and times in seconds.</summary>
internal sealed record PathPoint
{
    private static readonly string[] Columns = (
        "time map translation trueX trueY trueZ x y z trueQw trueQx trueQy trueQz qw qx qy qz"
    ).Split(' ');

    private PathPoint(double[] row)
    {
        Time = row[0];
        Map = row[1];
        Error = row[2];
        Truth = new Vector3d(row[3], row[4], row[5]);
        Estimate = new Vector3d(row[6], row[7], row[8]);
        TrueOrientation = RotationOf(row[9..13]);
        Orientation = RotationOf(row[13..17]);
    }

    public double Time { get; }

    /// <summary>The distance between the two positions. It is NaN where there is no estimate.</summary>
    public double Error { get; }

    public Vector3d Truth { get; }

    /// <summary>It is NaN where there is no estimate.</summary>
    public Vector3d Estimate { get; }

    /// <summary>World-from-camera. It is null for positions alone.</summary>
    public Rotation? TrueOrientation { get; }

    public Rotation? Orientation { get; }

    public bool HasEstimate => Estimate.IsFinite;

    /// <summary>
    /// Whether no line may join this estimate to the one before, since a gap or a new map lies between.
    /// </summary>
    public bool BreaksEstimate { get; private init; }

    private double Map { get; }

    /// <summary>
    /// Reads a run's trajectory. A long one is cut into buckets of consecutive rows, of which the first, the last and
    /// the one with the largest error stay, so that neither the start nor the worst pose is thinned away.
    /// </summary>
    public static List<PathPoint> ReadPath(ResultPaths pathOf, int maxBuckets)
    {
        var file = pathOf(ResultFiles.Trajectory);
        var bucketSize = Thinning.BucketSize(Thinning.CountRows(file), maxBuckets);
        var path = new List<PathPoint>();
        var estimateIsBroken = false;
        foreach (var bucket in ReadAll(file).Chunk(bucketSize))
        {
            var worst = bucket.MaxBy(point => point.Error);
            foreach (var (index, point) in bucket.Index())
            {
                estimateIsBroken |= point.BreaksEstimate;
                if (index == 0 || index == bucket.Length - 1 || ReferenceEquals(point, worst))
                {
                    path.Add(point with { BreaksEstimate = estimateIsBroken });
                    estimateIsBroken = false;
                }
            }
        }

        return path;
    }

    private static IEnumerable<PathPoint> ReadAll(string file)
    {
        PathPoint? previous = null;
        foreach (var row in DataFile.Read(file, Columns))
        {
            var point = new PathPoint(row);
            yield return point with
            {
                // A row without an estimate has the map NaN, which differs from every map.
                BreaksEstimate = previous is not null && previous.Map != point.Map,
            };
            previous = point;
        }
    }

    private static Rotation? RotationOf(double[] wxyz) =>
        double.IsNaN(wxyz[0]) ? null : new Rotation(wxyz[0], wxyz[1], wxyz[2], wxyz[3]);
}
