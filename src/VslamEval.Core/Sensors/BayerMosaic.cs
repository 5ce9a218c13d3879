using System.Numerics;
using System.Runtime.CompilerServices;

namespace VslamEval.Sensors;

// In a Bayer mosaic, every row alternates green with one other colour: red in every second row, and blue in the rows
// between. Call that the row's own colour, and the remaining one the other colour. Bilinear demosaicing gives a pixel
// each colour that it lacks as the mean of its nearest neighbours of that colour:
//
//                         own colour        green               other colour
//     at a green pixel    left and right    itself              above and below
//     at the others       itself            all four sides      all four corners
//
// At the border, the image is mirrored about its outermost pixels. A pixel that stands in for a missing neighbour then
// lies two places from it, and so has its colour.

/// <summary>
/// Holds the raw rows of a sensor with a Bayer mosaic, and demosaics them. Interpolating a row takes only the rows
/// beside it, so three are kept at a time. The image must be at least two pixels wide and high.
/// </summary>
internal sealed class BayerMosaic
{
    private const int KeptRows = 3;

    private readonly int _width;
    private readonly int _height;
    private readonly bool _hasRedInOddColumns;
    private readonly bool _hasRedInOddRows;

    /// <summary>Row y is at y modulo three, and its column x at x + 1, between two mirrored pixels.</summary>
    private readonly int[][] _rawRows = new int[KeptRows][];

    public BayerMosaic(BayerPattern pattern, int width, int height)
    {
        _width = width;
        _height = height;
        _hasRedInOddColumns = pattern is BayerPattern.Grbg or BayerPattern.Bggr;
        _hasRedInOddRows = pattern is BayerPattern.Gbrg or BayerPattern.Bggr;
        for (var i = 0; i < KeptRows; i++)
        {
            _rawRows[i] = new int[width + 2 + Vector<int>.Count];
        }
    }

    public RowFilters FiltersOfRow(int y)
    {
        if (IsRedRow(y))
        {
            return _hasRedInOddColumns
                ? new RowFilters(Even: RowFilters.Green, Odd: RowFilters.Red)
                : new RowFilters(Even: RowFilters.Red, Odd: RowFilters.Green);
        }

        return _hasRedInOddColumns
            ? new RowFilters(Even: RowFilters.Blue, Odd: RowFilters.Green)
            : new RowFilters(Even: RowFilters.Green, Odd: RowFilters.Blue);
    }

    /// <summary>
    /// Where the caller writes the raw levels of a row. They take the place of the row three above it.
    /// </summary>
    public Span<int> RawRow(int y) => _rawRows[y % KeptRows].AsSpan(1);

    /// <summary>Interpolates a row. Its raw levels, and those of the rows beside it, must have been written.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Demosaic(int y, LevelRow result)
    {
        var above = MirroredRow(y > 0 ? y - 1 : y + 1);
        var here = MirroredRow(y);
        var below = MirroredRow(y + 1 < _height ? y + 1 : y - 1);

        var ownColour = IsRedRow(y) ? result.Red : result.Blue;
        var otherColour = IsRedRow(y) ? result.Blue : result.Red;
        var green = result.Green;

        // A vector has an even number of lanes, so the same lanes are green all along the row.
        var greenParity = FiltersOfRow(y).Odd == RowFilters.Green ? 1 : 0;
        var isGreen = Vector.Equals(Vector<int>.Indices & Vector<int>.One, new Vector<int>(greenParity));

        var width = _width;
        for (var x = 0; x < width; x += Vector<int>.Count)
        {
            // Each sum of two has one added, so that the shifts below round to the nearest level.
            var centre = new Vector<int>(here, x + 1);
            var horizontal = new Vector<int>(here, x) + new Vector<int>(here, x + 2) + Vector<int>.One;
            var vertical = new Vector<int>(above, x + 1) + new Vector<int>(below, x + 1) + Vector<int>.One;
            var upperCorners = new Vector<int>(above, x) + new Vector<int>(above, x + 2) + Vector<int>.One;
            var lowerCorners = new Vector<int>(below, x) + new Vector<int>(below, x + 2) + Vector<int>.One;

            Vector.ConditionalSelect(isGreen, horizontal >> 1, centre).CopyTo(ownColour, x);
            Vector.ConditionalSelect(isGreen, centre, (horizontal + vertical) >> 2).CopyTo(green, x);
            Vector.ConditionalSelect(isGreen, vertical >> 1, (upperCorners + lowerCorners) >> 2).CopyTo(otherColour, x);
        }
    }

    private bool IsRedRow(int y) => int.IsOddInteger(y) == _hasRedInOddRows;

    /// <summary>A raw row, with the mirrored pixel at each of its ends filled in.</summary>
    private int[] MirroredRow(int y)
    {
        var row = _rawRows[y % KeptRows];
        row[0] = row[2];
        row[_width + 1] = row[_width - 1];
        return row;
    }
}
