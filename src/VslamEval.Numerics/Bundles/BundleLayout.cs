using System.Runtime.CompilerServices;
using VslamEval.Numerics.Cameras;
using VslamEval.Numerics.Schur;

namespace VslamEval.Numerics.Bundles;

/// <summary>The indices from <paramref name="First"/> up to, but without, <paramref name="End"/>.</summary>
internal readonly record struct IndexRange(int First, int End);

/// <summary>Which camera sees which point, in the orders in which the solver walks through them.</summary>
/// <remarks>
/// A camera or a point is <i>free</i> if it is not fixed and has an observation. Each free camera has a <i>row</i> of
/// blocks in the <see cref="ReducedSystem"/>, and the rows are in the order of the cameras.
/// </remarks>
internal sealed class BundleLayout
{
    /// <summary>The row of a camera that is not free.</summary>
    public const int NoRow = -1;

    /// <summary>Threads take points in batches of a fixed size, so no sum depends on the number of threads.</summary>
    private const int PointsPerBatch = 256;

    private readonly int[] _firstObservationOfPoint;
    private readonly Grouping _byCamera;

    private BundleLayout(
        int cameraCount,
        int pointCount,
        IReadOnlyList<BundleObservation> observations,
        Func<int, bool> isCameraFixed,
        Func<int, bool> isPointFixed
    )
    {
        // The sorts are stable, so the second keeps each point's observations in the order of their cameras.
        var cameraOrder = Grouping.Of(observations.Count, cameraCount, i => observations[i].Camera).Order;
        var byPoint = Grouping.Of(observations.Count, pointCount, i => observations[cameraOrder[i]].Point);
        Observations = Array.ConvertAll(byPoint.Order, i => observations[cameraOrder[i]]);
        _firstObservationOfPoint = byPoint.Starts;
        _byCamera = Grouping.Of(Observations.Length, cameraCount, i => Observations[i].Camera);

        bool IsFreePoint(int point) => !isPointFixed(point) && !byPoint[point].IsEmpty;
        IsPointFree = [.. Enumerable.Range(0, pointCount).Select(IsFreePoint)];

        bool IsFreeCamera(int camera) => !isCameraFixed(camera) && !_byCamera[camera].IsEmpty;
        FreeCameras = [.. Enumerable.Range(0, cameraCount).Where(IsFreeCamera)];

        RowOfCamera = [.. Enumerable.Repeat(NoRow, cameraCount)];
        foreach (var (row, camera) in FreeCameras.Index())
        {
            RowOfCamera[camera] = row;
        }

        BlockColumns = FindBlockColumns();
    }

    /// <summary>The observations sorted by point, and within a point by camera. All indices refer to this.</summary>
    public BundleObservation[] Observations { get; }

    public bool[] IsPointFree { get; }

    /// <summary>The camera of each row.</summary>
    public int[] FreeCameras { get; }

    /// <summary>The row of each camera, or <see cref="NoRow"/>.</summary>
    public int[] RowOfCamera { get; }

    /// <summary>
    /// Where the upper triangle of the reduced system has blocks. Each row lists itself, and then the later rows with
    /// which it shares a free point.
    /// </summary>
    public int[][] BlockColumns { get; }

    public int PointCount => IsPointFree.Length;

    public int PointBatchCount => (PointCount + PointsPerBatch - 1) / PointsPerBatch;

    public static BundleLayout Of<TCamera>(BundleProblem<TCamera> problem)
        where TCamera : struct, IBundleCamera<TCamera>
    {
        return new BundleLayout(
            problem.Cameras.Length,
            problem.Points.Length,
            problem.Observations,
            problem.IsCameraFixed,
            problem.IsPointFixed
        );
    }

    public IndexRange PointsOfBatch(int batch) =>
        new(batch * PointsPerBatch, Math.Min(PointCount, (batch + 1) * PointsPerBatch));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public IndexRange ObservationsOfPoint(int point) =>
        new(_firstObservationOfPoint[point], _firstObservationOfPoint[point + 1]);

    /// <summary>The indices of the observations that a row's camera has made.</summary>
    public ReadOnlySpan<int> ObservationsOfRow(int row) => _byCamera[FreeCameras[row]];

    /// <summary>The row of the camera that made an observation, or <see cref="NoRow"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int RowOfObservation(int observation) => RowOfCamera[Observations[observation].Camera];

    private int[][] FindBlockColumns()
    {
        var columnsOfRows = new int[FreeCameras.Length][];
        int[] lastRowOfColumn = [.. Enumerable.Repeat(NoRow, FreeCameras.Length)];
        for (var row = 0; row < FreeCameras.Length; row++)
        {
            columnsOfRows[row] = FindBlockColumns(row, lastRowOfColumn);
        }

        return columnsOfRows;
    }

    /// <param name="row">The row whose blocks are sought.</param>
    /// <param name="lastRowOfColumn">The last row that listed each column, so that no row lists one twice.</param>
    private int[] FindBlockColumns(int row, int[] lastRowOfColumn)
    {
        List<int> columns = [row];
        foreach (var observation in ObservationsOfRow(row))
        {
            var point = Observations[observation].Point;
            if (!IsPointFree[point])
            {
                continue;
            }

            var end = ObservationsOfPoint(point).End;
            for (var later = observation + 1; later < end; later++)
            {
                var column = RowOfObservation(later);
                if (column > row && lastRowOfColumn[column] != row)
                {
                    lastRowOfColumn[column] = row;
                    columns.Add(column);
                }
            }
        }

        columns.Sort();
        return [.. columns];
    }

    /// <summary>Items sorted into numbered groups.</summary>
    /// <param name="Order">The items' indices, group after group.</param>
    /// <param name="Starts">Where each group starts in that order. One more entry marks the end of the last.</param>
    private readonly record struct Grouping(int[] Order, int[] Starts)
    {
        public ReadOnlySpan<int> this[int group] => Order.AsSpan(Starts[group]..Starts[group + 1]);

        /// <summary>A stable counting sort.</summary>
        public static Grouping Of(int itemCount, int groupCount, Func<int, int> groupOf)
        {
            var starts = new int[groupCount + 1];
            for (var item = 0; item < itemCount; item++)
            {
                starts[groupOf(item) + 1]++;
            }

            for (var group = 0; group < groupCount; group++)
            {
                starts[group + 1] += starts[group];
            }

            int[] nextPlace = [.. starts];
            var order = new int[itemCount];
            for (var item = 0; item < itemCount; item++)
            {
                var group = groupOf(item);
                order[nextPlace[group]] = item;
                nextPlace[group]++;
            }

            return new Grouping(order, starts);
        }
    }
}
