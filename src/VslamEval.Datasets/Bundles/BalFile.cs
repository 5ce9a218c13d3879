namespace VslamEval.Datasets;

/// <summary>A problem of Bundle Adjustment in the Large: a header of three counts, the observations, nine numbers a camera, and three a point.</summary>
internal sealed record BalFile(
    (int Camera, int Point, double U, double V)[] Observations,
    double[][] Cameras,
    Vector3d[] Points
)
{
    public const int MaxObservations = 30_000_000;

    public static BalFile Load(string path)
    {
        using var stream = TextFile.OpenBytes(path);
        var bytes = (stream.ReadByte(), stream.ReadByte()) is ('B', 'Z') or (0x1F, 0x8B)
            ? throw new Place(path).Error("the file is compressed. Unpack it first, with bunzip2 or gunzip.")
            : stream.Length;
        using var cells = new TextTable(path)
            .Rows()
            .SelectMany(row => Enumerable.Range(0, row.Cells.Length).Select(column => (Row: row, Column: column)))
            .GetEnumerator();
        var place = new Place(path);
        double Next()
        {
            var (row, column) = cells.MoveNext()
                ? cells.Current
                : throw place.Error(
                    "the file ends here, before all that its header promises. It is cut off: restore it."
                );
            place = row.Place;
            return row.Finite(column) is var value && GeometryXml.Coordinate.Contains(value)
                ? value
                : throw place.Error($"{row.Cells[column]} is out of range. It must be {GeometryXml.Coordinate}.");
        }

        int Whole(string what, int least, int most) =>
            Next() is var value && double.IsInteger(value) && value >= least && value <= most
                ? (int)value
                : throw place.Error(
                    $"{what} is {Number.Format(value)}, and must be a whole number from {least} to {most}. Check that this is a BAL file."
                );
        var (cameras, points, observations) = (
            Whole("the number of cameras", 1, int.MaxValue),
            Whole("the number of points", 1, int.MaxValue),
            Whole("the number of observations", 1, int.MaxValue)
        );

        // A number takes two bytes at least, with its separator.
        if (2 * (9L * cameras + 3L * points + 4L * observations) > bytes || observations > MaxObservations)
        {
            throw place.Error(
                $"the header promises {cameras} cameras, {points} points and {observations} observations, more than the file's {bytes} bytes hold or than the limit of {MaxObservations} observations. Correct it."
            );
        }

        var file = new BalFile(
            [
                .. Enumerable
                    .Range(0, observations)
                    .Select(_ =>
                        (Whole("the camera", 0, cameras - 1), Whole("the point", 0, points - 1), Next(), Next())
                    ),
            ],
            [.. Enumerable.Range(0, cameras).Select(_ => Enumerable.Range(0, 9).Select(_ => Next()).ToArray())],
            [.. Enumerable.Range(0, points).Select(_ => new Vector3d(Next(), Next(), Next()))]
        );
        return cells.MoveNext()
            ? throw cells.Current.Row.Place.Error(
                "the file goes on after all that its header promises. Correct the header."
            )
            : file;
    }

    public void Save(string path) => AtomicFile.WriteText(path, writer =>
        {
            writer.WriteLine($"{Cameras.Length} {Points.Length} {Observations.Length}");
            Array.ForEach(Observations, seen =>
                writer.WriteLine($"{seen.Camera} {seen.Point} {Number.Format(seen.U)} {Number.Format(seen.V)}")
            );
            foreach (
                var value in Cameras
                    .SelectMany(camera => camera)
                    .Concat(Points.SelectMany(point => (double[])[point.X, point.Y, point.Z]))
            )
            {
                writer.WriteLine(Number.Format(value));
            }
        });

    /// <summary>The points in white, and the given camera centres in green.</summary>
    public void SavePly(string path, IReadOnlyList<Vector3d> centres) => AtomicFile.WriteText(path, writer =>
        {
            writer.Write(
                $"ply\nformat ascii 1.0\nelement vertex {Points.Length + centres.Count}\nproperty double x\nproperty double y\nproperty double z\n"
            );
            writer.Write("property uchar red\nproperty uchar green\nproperty uchar blue\nend_header\n");
            foreach (
                var ((x, y, z), colour) in Points
                    .Select(point => (point, "255 255 255"))
                    .Concat(centres.Select(centre => (centre, "0 255 0")))
            )
            {
                writer.WriteLine($"{Number.Format(x)} {Number.Format(y)} {Number.Format(z)} {colour}");
            }
        });
}
