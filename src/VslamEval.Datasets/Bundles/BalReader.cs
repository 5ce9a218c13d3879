using VslamEval.Files;
using VslamEval.Files.Tables;
using VslamEval.Geometry;

namespace VslamEval.Datasets.Bundles;

/// <summary>Reads a <see cref="BalFile"/> as one stream of numbers, and names the line of any that is wrong.</summary>
internal sealed class BalReader
{
    private const int NumbersPerObservation = 4;
    private const int NumbersPerCamera = 9;
    private const int NumbersPerPoint = 3;

    /// <summary>A number takes a digit and a separator at least.</summary>
    private const int MinBytesPerNumber = 2;

    private readonly IEnumerator<TextRow> _rows;
    private int _unreadCells;

    /// <summary>The line of the number that was read last.</summary>
    private Place _place;

    private BalReader(string path, IEnumerator<TextRow> rows)
    {
        _rows = rows;
        _place = new Place(path);
    }

    public static BalFile Read(string path)
    {
        using var stream = TextFile.OpenBytes(path);
        if (IsCompressed(stream))
        {
            throw new Place(path).Error("the file is compressed. Unpack it first, with bunzip2 or gunzip.");
        }

        // Line breaks mean nothing here, so a line may hold as many numbers as fit.
        var table = new TextTable(path) { MaxColumns = Limits.LineLength };
        using var rows = table.Rows().GetEnumerator();
        var reader = new BalReader(path, rows);
        return Limits.WithinMemory(new Place(path), () => reader.ReadProblem(fileBytes: stream.Length));
    }

    private static bool IsCompressed(Stream stream)
    {
        var first = stream.ReadByte();
        var second = stream.ReadByte();
        var isBzip2 = first == 'B' && second == 'Z';
        var isGzip = first == 0x1F && second == 0x8B;
        return isBzip2 || isGzip;
    }

    private static T[] ReadMany<T>(int count, Func<T> readOne)
    {
        var items = new T[count];
        for (var i = 0; i < count; i++)
        {
            items[i] = readOne();
        }

        return items;
    }

    private BalFile ReadProblem(long fileBytes)
    {
        var cameraCount = ReadInteger("the number of cameras", min: 1, max: int.MaxValue);
        var pointCount = ReadInteger("the number of points", min: 1, max: int.MaxValue);
        var observationCount = ReadInteger("the number of observations", min: 1, max: int.MaxValue);

        // The header is checked before anything is allocated, so that a wrong one cannot exhaust the memory.
        var promisedNumbers =
            (long)NumbersPerCamera * cameraCount
            + (long)NumbersPerPoint * pointCount
            + (long)NumbersPerObservation * observationCount;
        var largestCount = Math.Max(observationCount, Math.Max(cameraCount, pointCount));
        if (MinBytesPerNumber * promisedNumbers > fileBytes || largestCount > Limits.BalItems)
        {
            throw _place.Error(
                $"the header promises {cameraCount} cameras, {pointCount} points and {observationCount} observations, "
                    + $"more than the file's {fileBytes} bytes hold or than the limit of "
                    + $"{Limits.Format(Limits.BalItems)} of each. Correct it."
            );
        }

        var observations = ReadMany(observationCount, () => ReadObservation(cameraCount, pointCount));
        var cameras = ReadMany(cameraCount, () => ReadMany(NumbersPerCamera, ReadReal));
        var points = ReadMany(pointCount, ReadPoint);
        if (SeekUnreadCell())
        {
            throw _rows.Current.Place.Error("the file goes on after all that its header promises. Correct the header.");
        }

        return new BalFile(observations, cameras, points);
    }

    private BalObservation ReadObservation(int cameraCount, int pointCount)
    {
        var camera = ReadInteger("the camera", min: 0, max: cameraCount - 1);
        var point = ReadInteger("the point", min: 0, max: pointCount - 1);
        var u = ReadReal();
        var v = ReadReal();
        return new BalObservation(camera, point, u, v);
    }

    private Vector3d ReadPoint()
    {
        var x = ReadReal();
        var y = ReadReal();
        var z = ReadReal();
        return new Vector3d(x, y, z);
    }

    private int ReadInteger(string what, int min, int max)
    {
        var value = ReadReal();
        if (!double.IsInteger(value) || value < min || value > max)
        {
            throw _place.Error(
                $"{what} is {Number.Format(value)}, and must be a whole number from {min} to {max}. "
                    + "Check that this is a BAL file."
            );
        }

        return (int)value;
    }

    private double ReadReal()
    {
        if (!SeekUnreadCell())
        {
            throw _place.Error("the file ends here, before all that its header promises. It is cut off: restore it.");
        }

        var row = _rows.Current;
        var column = row.Cells.Length - _unreadCells;
        _unreadCells--;
        _place = row.Place;

        var value = row.Finite(column);
        if (!GeometryXml.Coordinate.Contains(value))
        {
            throw _place.Error(
                $"{Excerpt.Of(row.Cells[column])} is out of range. It must be {GeometryXml.Coordinate}."
            );
        }

        return value;
    }

    /// <summary>Moves on to the next row if this one is used up. It returns false at the end of the file.</summary>
    private bool SeekUnreadCell()
    {
        while (_unreadCells == 0)
        {
            if (!_rows.MoveNext())
            {
                return false;
            }

            _unreadCells = _rows.Current.Cells.Length;
        }

        return true;
    }
}
