namespace VslamEval.Numerics;

/// <summary>Who sees what, in the orders that the solver walks. A free camera is one that is neither fixed nor blind, and has a row in the reduced system.</summary>
internal sealed class BundleLayout
{
    public BundleLayout(
        int cameras,
        int points,
        IReadOnlyList<Sighting> sightings,
        Func<int, bool> isCameraFixed,
        Func<int, bool> isPointFixed
    )
    {
        // Two stable counting sorts: by camera, and then by point.
        var byCamera = Group(sightings.Count, cameras, i => sightings[i].Camera, out var seenStart);
        var order = Group(sightings.Count, points, i => sightings[byCamera[i]].Point, out var pointStart);
        (Sightings, PointStart) = (Array.ConvertAll(order, i => sightings[byCamera[i]]), pointStart);
        FreeCameras =
        [
            .. Enumerable
                .Range(0, cameras)
                .Where(camera => !isCameraFixed(camera) && seenStart[camera + 1] > seenStart[camera]),
        ];
        RowOf = [.. Enumerable.Repeat(-1, cameras)];
        foreach (var (row, camera) in FreeCameras.Index())
        {
            RowOf[camera] = row;
        }

        IsPointFree =
        [
            .. Enumerable
                .Range(0, points)
                .Select(point => !isPointFixed(point) && pointStart[point + 1] > pointStart[point]),
        ];
        (ByCamera, CameraStart) = (
            Group(Sightings.Length, cameras, i => Sightings[i].Camera, out var cameraStart),
            cameraStart
        );
        Neighbours = FindNeighbours();
    }

    /// <summary>By point, and within a point by camera.</summary>
    public Sighting[] Sightings { get; }

    public int[] PointStart { get; }

    /// <summary>Positions in <see cref="Sightings"/>, by camera.</summary>
    public int[] ByCamera { get; }

    public int[] CameraStart { get; }

    public int[] FreeCameras { get; }

    /// <summary>-1 for a camera that is not free.</summary>
    public int[] RowOf { get; }

    public bool[] IsPointFree { get; }

    /// <summary>For each row, itself and then the later rows with which it shares a free point.</summary>
    public int[][] Neighbours { get; }

    private static int[] Group(int count, int groups, Func<int, int> groupOf, out int[] start)
    {
        start = new int[groups + 1];
        for (var i = 0; i < count; i++)
        {
            start[groupOf(i) + 1]++;
        }

        for (var group = 0; group < groups; group++)
        {
            start[group + 1] += start[group];
        }

        var (next, order) = ((int[])start.Clone(), new int[count]);
        for (var i = 0; i < count; i++)
        {
            order[next[groupOf(i)]++] = i;
        }

        return order;
    }

    private int[][] FindNeighbours()
    {
        var lastSeenFrom = Enumerable.Repeat(-1, FreeCameras.Length).ToArray();
        return
        [
            .. FreeCameras.Select(
                (camera, row) =>
                {
                    List<int> found = [row];
                    foreach (var at in ByCamera.AsSpan(CameraStart[camera]..CameraStart[camera + 1]))
                    {
                        var point = Sightings[at].Point;
                        for (var other = at + 1; IsPointFree[point] && other < PointStart[point + 1]; other++)
                        {
                            if (
                                RowOf[Sightings[other].Camera] is var column
                                && column > row
                                && lastSeenFrom[column] != row
                            )
                            {
                                lastSeenFrom[column] = row;
                                found.Add(column);
                            }
                        }
                    }

                    found.Sort();
                    return found.ToArray();
                }
            ),
        ];
    }
}
