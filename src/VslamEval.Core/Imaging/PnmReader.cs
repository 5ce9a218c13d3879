using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Text;
using SixLabors.ImageSharp.PixelFormats;
using VslamEval.Files;

namespace VslamEval.Imaging;

/// <summary>
/// Reads the Netpbm formats row by row, and scales their samples to 8 bits. A file starts with its kind, its width, its
/// height and, unless it is a bitmap, the value of white. A comment runs from # to the end of its line.
/// <code>
///                 plain    binary
/// bitmap (PBM)    P1       P4        1 is black; a binary row has 8 pixels to the byte
/// grey (PGM)      P2       P5        a binary sample has two bytes, the high one first, if white is above 255
/// colour (PPM)    P3       P6        the same, for red, green and blue
/// </code>
/// </summary>
/// <remarks>
/// A file that is cut off ends in an <see cref="EndOfStreamException"/>, and other damage in an
/// <see cref="InvalidDataException"/>.
/// </remarks>
internal sealed class PnmReader
{
    private const int MaxDigits = 9;

    /// <summary>The limit for the white space and the comments between two numbers.</summary>
    private const int MaxGapBytes = 1 << 20;

    private const int EndOfFile = -1;

    private readonly Stream _stream;
    private readonly Place _file;
    private readonly bool _isPlain;
    private readonly bool _isBitmap;
    private readonly int _channels;
    private readonly int _white;

    /// <summary>The bytes of one row of a binary file.</summary>
    private readonly byte[] _storedRow;

    /// <summary>The white space that has ended the last number.</summary>
    private int _separator;

    /// <summary>Reads the header of a file that <see cref="Recognises"/> has accepted.</summary>
    public PnmReader(Stream stream, Place file)
    {
        _stream = stream;
        _file = file;

        stream.Position = 0;
        var hasByteOrderMark = stream.ReadByte() != 'P';
        stream.Position = hasByteOrderMark ? Encoding.UTF8.Preamble.Length + 1 : 1;
        var kind = stream.ReadByte();
        _isPlain = kind is '1' or '2' or '3';
        _isBitmap = kind is '1' or '4';
        _channels = kind is '3' or '6' ? 3 : 1;

        var width = ReadNumber();
        var height = ReadNumber();
        ImageFile.RequireSupportedSize(width, height);
        _white = _isBitmap ? 1 : ReadNumber();
        if (_white is < 1 or > ushort.MaxValue)
        {
            throw new InvalidDataException($"its maximum value is {_white}, and must be from 1 to {ushort.MaxValue}");
        }

        Header = new ImageHeader(ImageKind.Pnm, width, height)
        {
            IsSixteenBit = _white == ushort.MaxValue,
            IsWide = _white > byte.MaxValue,
            IsGrey = _channels == 1,
        };
        _storedRow = new byte[_isBitmap ? (width + 7) / 8 : width * _channels * BytesPerSample];
        MoveToPixels();
    }

    public ImageHeader Header { get; }

    private int BytesPerSample => _white > byte.MaxValue ? 2 : 1;

    /// <summary>Whether a file starts like one of these formats. An editor may have added a byte-order mark.</summary>
    public static bool Recognises(ReadOnlySpan<byte> head)
    {
        var content = head.StartsWith(Encoding.UTF8.Preamble) ? head[Encoding.UTF8.Preamble.Length..] : head;
        return content is [(byte)'P', >= (byte)'1' and <= (byte)'6', ..];
    }

    /// <summary>Reads the next row from the top.</summary>
    public void ReadRow(Span<Rgb24> row)
    {
        if (!_isPlain)
        {
            _stream.ReadExactly(_storedRow);
        }

        if (_channels == 1)
        {
            for (var x = 0; x < row.Length; x++)
            {
                var grey = ToByte(ReadSample(x));
                row[x] = new Rgb24(grey, grey, grey);
            }

            return;
        }

        var samples = MemoryMarshal.AsBytes(row);
        for (var index = 0; index < samples.Length; index++)
        {
            samples[index] = ToByte(ReadSample(index));
        }
    }

    /// <summary>Reads the next row's samples as they are stored, with one for each pixel and channel.</summary>
    public void ReadRow(Span<ushort> samples)
    {
        if (!_isPlain)
        {
            _stream.ReadExactly(_storedRow);
        }

        for (var index = 0; index < samples.Length; index++)
        {
            samples[index] = (ushort)Checked(ReadSample(index));
        }
    }

    private static bool IsSpace(int next) => next is ' ' or (>= '\t' and <= '\r');

    private static bool IsDigit(int next) => next is >= '0' and <= '9';

    private int ReadSample(int indexInRow)
    {
        if (_isBitmap)
        {
            var bit = _isPlain ? ReadPlainBit() : (_storedRow[indexInRow / 8] >> (7 - indexInRow % 8)) & 1;
            return 1 - bit;
        }

        if (_isPlain)
        {
            return ReadNumber();
        }

        return BytesPerSample == 1
            ? _storedRow[indexInRow]
            : BinaryPrimitives.ReadUInt16BigEndian(_storedRow.AsSpan(2 * indexInRow));
    }

    private byte ToByte(int sample) => ImageFile.ToByte(Checked(sample), _white);

    private int Checked(int sample)
    {
        if (sample > _white)
        {
            throw _file.Error(
                $"a sample is {sample}, and the header gives {_white} as the maximum. "
                    + "Correct the header; or, for samples of two bytes, store the high byte first."
            );
        }

        return sample;
    }

    /// <summary>
    /// Binary pixels follow a single byte of white space, and may themselves look like white space. So the rest of a
    /// CR LF, or a further comment, is skipped only if the file is long enough to have all its pixels after it.
    /// </summary>
    private void MoveToPixels()
    {
        var start = _stream.Position;
        var leastBytesPerRow = _isPlain ? Header.Width * _channels : _storedRow.Length;
        var spareBytes = _stream.Length - start - (long)leastBytesPerRow * Header.Height;
        if (spareBytes < 0)
        {
            throw new EndOfStreamException();
        }

        if (_isPlain || spareBytes is 0 or > MaxGapBytes)
        {
            return;
        }

        var spare = new byte[spareBytes];
        _stream.ReadExactly(spare);
        var isComment = spare.AsSpan().TrimStart(" \t\r\n"u8) is [(byte)'#', .., (byte)'\n'];
        if (!isComment)
        {
            var startsWithRestOfCrLf = _separator == '\r' && spare[0] == '\n';
            _stream.Position = startsWithRestOfCrLf ? start + 1 : start;
        }
    }

    /// <summary>The digits of a plain bitmap need no space between them.</summary>
    private int ReadPlainBit()
    {
        var next = ReadAfterGap();
        if (next is not ('0' or '1'))
        {
            throw new InvalidDataException("a pixel of the bitmap is neither 0 nor 1");
        }

        return next - '0';
    }

    /// <summary>Reads a number, and the one byte of white space or the comment that ends it.</summary>
    private int ReadNumber()
    {
        var number = 0;
        var next = ReadAfterGap();
        for (var digits = 1; IsDigit(next); digits++)
        {
            if (digits > MaxDigits)
            {
                throw _file.Error($"a number has more than the limit of {MaxDigits} digits. Save the image again.");
            }

            number = 10 * number + (next - '0');
            next = _stream.ReadByte();
        }

        _separator = next == '#' ? SkipComment(gapEnd: _stream.Position + MaxGapBytes) : next;
        if (!IsSpace(_separator) && _separator != EndOfFile)
        {
            throw new InvalidDataException($"byte {_stream.Position} is no part of a whole number");
        }

        return number;
    }

    /// <summary>Returns the first byte that is neither white space nor part of a comment.</summary>
    private int ReadAfterGap()
    {
        var gapEnd = _stream.Position + MaxGapBytes;
        var next = _stream.ReadByte();
        while (IsSpace(next) || next == '#')
        {
            next = next == '#' ? SkipComment(gapEnd) : ReadInGap(gapEnd);
        }

        if (next == EndOfFile)
        {
            throw new EndOfStreamException();
        }

        return next;
    }

    /// <summary>Returns the line break that ends the comment.</summary>
    private int SkipComment(long gapEnd)
    {
        var next = ReadInGap(gapEnd);
        while (next is not ('\n' or '\r' or EndOfFile))
        {
            next = ReadInGap(gapEnd);
        }

        return next;
    }

    private int ReadInGap(long gapEnd)
    {
        if (_stream.Position > gapEnd)
        {
            throw _file.Error(
                $"the comments and white space between two numbers pass the limit of {MaxGapBytes >> 20} MiB. "
                    + "Shorten them."
            );
        }

        return _stream.ReadByte();
    }
}
