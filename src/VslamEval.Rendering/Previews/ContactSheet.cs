using VslamEval.Imaging;

namespace VslamEval.Rendering.Previews;

/// <summary>One picture that shows small views in rows, each with a rim and the index of its frame.</summary>
internal sealed class ContactSheet
{
    private const int MaxColumns = 4;
    private const int Channels = 3;

    // The sizes of the drawing, in pixels.
    private const int RimWidth = 3;
    private const int DotSize = 2;
    private const int DigitPitch = (DotsAcross + 1) * DotSize;
    private const int LabelHeight = (DotsDown + 2) * DotSize;

    // The size of a digit, in dots.
    private const int DotsAcross = 3;
    private const int DotsDown = 5;

    /// <summary>The shapes of the digits 0 to 9. Each octal digit is a row, and its bits are the row's dots.</summary>
    private static readonly string[] DigitShapes =
    [
        "75557",
        "26227",
        "71747",
        "71717",
        "55711",
        "74717",
        "74757",
        "71111",
        "75757",
        "75717",
    ];

    private static readonly byte[] Black = [0, 0, 0];
    private static readonly byte[] White = [255, 255, 255];
    private static readonly byte[] Red = [255, 0, 0];

    private readonly int _columns;
    private readonly int _cellWidth;
    private readonly int _cellHeight;
    private readonly FrameImage _sheet;

    public ContactSheet(int viewCount, int viewWidth, int viewHeight)
    {
        _columns = Math.Min(MaxColumns, viewCount);
        _cellWidth = viewWidth + 2 * RimWidth;
        _cellHeight = viewHeight + 2 * RimWidth;

        var rows = (viewCount + _columns - 1) / _columns;
        _sheet = new FrameImage(_columns * _cellWidth, rows * _cellHeight, PixelFormat.Rgb);
    }

    /// <summary>Draws a view into a cell, counted row by row. Its rim is red if it is marked, and else white.</summary>
    public void Draw(int cell, FrameImage view, int frame, bool isMarked)
    {
        var cellLeft = cell % _columns * _cellWidth;
        var cellTop = cell / _columns * _cellHeight;
        Fill(cellLeft, cellTop, _cellWidth, _cellHeight, isMarked ? Red : White);

        var left = cellLeft + RimWidth;
        var top = cellTop + RimWidth;
        for (var y = 0; y < view.Height; y++)
        {
            view.Row(y).CopyTo(_sheet.Row(top + y)[(Channels * left)..]);
        }

        DrawLabel(left, top, $"{frame}");
    }

    public void Save(string path)
    {
        using var file = File.Create(path);
        PngWriter.Write(file, _sheet);
    }

    /// <summary>Draws white digits on black, with a margin of one dot.</summary>
    private void DrawLabel(int left, int top, string digits)
    {
        Fill(left, top, DigitPitch * digits.Length + DotSize, LabelHeight, Black);
        for (var index = 0; index < digits.Length; index++)
        {
            DrawDigit(left + DotSize + index * DigitPitch, top + DotSize, digits[index]);
        }
    }

    private void DrawDigit(int left, int top, char digit)
    {
        var shape = DigitShapes[digit - '0'];
        for (var row = 0; row < DotsDown; row++)
        {
            var dots = shape[row] - '0';
            for (var column = 0; column < DotsAcross; column++)
            {
                var bit = 0b100 >> column;
                if ((dots & bit) != 0)
                {
                    Fill(left + column * DotSize, top + row * DotSize, DotSize, DotSize, White);
                }
            }
        }
    }

    /// <summary>Fills the part of a rectangle that lies on the sheet.</summary>
    private void Fill(int left, int top, int width, int height, byte[] colour)
    {
        var right = Math.Min(left + width, _sheet.Width);
        var bottom = Math.Min(top + height, _sheet.Height);
        for (var y = top; y < bottom; y++)
        {
            for (var x = left; x < right; x++)
            {
                colour.CopyTo(_sheet.Row(y)[(Channels * x)..]);
            }
        }
    }
}
