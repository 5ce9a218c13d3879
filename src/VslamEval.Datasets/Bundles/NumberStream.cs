using VslamEval.Files;
using VslamEval.Files.Tables;
using VslamEval.Geometry;

namespace VslamEval.Datasets.Bundles;

/// <summary>Reads a text file as one stream of numbers, and names the line of any that is wrong.</summary>
/// <param name="path">The file.</param>
/// <param name="rows">Its rows, before the first.</param>
/// <param name="format">The format's name, for an error to give.</param>
internal sealed class NumberStream(string path, IEnumerator<TextRow> rows, string format)
{
    /// <summary>A number takes a digit and a separator at least.</summary>
    private const int MinBytesPerNumber = 2;

    private int _unreadCells;

    /// <summary>The line of the number that was read last.</summary>
    public Place Place { get; private set; } = new(path);

    public static T[] ReadMany<T>(int count, Func<T> readOne)
    {
        var items = new T[count];
        for (var i = 0; i < count; i++)
        {
            items[i] = readOne();
        }

        return items;
    }

    public Vector3d ReadVector()
    {
        var x = ReadReal();
        var y = ReadReal();
        var z = ReadReal();
        return new Vector3d(x, y, z);
    }

    public int ReadInteger(string what, int min, int max)
    {
        var value = ReadReal();
        if (!double.IsInteger(value) || value < min || value > max)
        {
            throw Place.Error(
                $"{what} is {Number.Format(value)}, and must be a whole number from {min} to {max}. "
                    + $"Check that this is a {format} file."
            );
        }

        return (int)value;
    }

    public double ReadReal()
    {
        if (!SeekUnreadCell())
        {
            throw Place.Error("the file ends here, before all that its header promises. It is cut off: restore it.");
        }

        var row = rows.Current;
        var column = row.Cells.Length - _unreadCells;
        _unreadCells--;
        Place = row.Place;

        var value = row.Finite(column);
        if (!GeometryXml.Coordinate.Contains(value))
        {
            throw Place.Error($"{Excerpt.Of(row.Cells[column])} is out of range. It must be {GeometryXml.Coordinate}.");
        }

        return value;
    }

    /// <summary>Checks a header before anything is allocated, so that a wrong one cannot exhaust the memory.</summary>
    /// <param name="promise">What the header promises, in words.</param>
    /// <param name="numbers">The numbers that this takes at least.</param>
    /// <param name="largestCount">The largest of the header's counts.</param>
    public void RequireRoomFor(string promise, long numbers, int largestCount)
    {
        using var file = TextFile.OpenBytes(path);
        if (MinBytesPerNumber * numbers > file.Length || largestCount > Limits.BalItems)
        {
            throw Place.Error(
                $"the header promises {promise}, more than the file's {file.Length} bytes hold or than the limit of "
                    + $"{Limits.Format(Limits.BalItems)} of each. Correct it."
            );
        }
    }

    public void RequireEnd()
    {
        if (SeekUnreadCell())
        {
            throw rows.Current.Place.Error("the file goes on after all that its header promises. Correct the header.");
        }
    }

    /// <summary>Moves on to the next row if this one is used up. It returns false at the end of the file.</summary>
    private bool SeekUnreadCell()
    {
        while (_unreadCells == 0)
        {
            if (!rows.MoveNext())
            {
                return false;
            }

            _unreadCells = rows.Current.Cells.Length;
        }

        return true;
    }
}
