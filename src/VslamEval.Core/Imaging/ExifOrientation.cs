using System.Buffers.Binary;

namespace VslamEval.Imaging;

/// <summary>The EXIF tag that tells how an image's stored rows and columns lie in the upright picture.</summary>
/// <param name="Code">
/// 1 is upright. A viewer mirrors 2 left to right, turns 3 by half a turn, and mirrors 4 top to bottom. It turns 6 a
/// quarter clockwise and 8 a quarter anticlockwise, and mirrors 5 and 7 about the two diagonals.
/// </param>
internal readonly record struct ExifOrientation(int Code)
{
    public static readonly ExifOrientation Upright = new(1);

    private const int LastCode = 8;

    // EXIF data is a TIFF file. Its header has the byte order, the number 42 and the offset of the first directory. A
    // directory is a count of entries, and each entry has a tag, a type, a count and a value.
    private const int TiffHeaderBytes = 8;
    private const int EntryBytes = 12;
    private const int OrientationTag = 0x0112;
    private const int LongType = 4;

    /// <summary>What stands before the EXIF data in a JPEG's segment, and in some PNGs' chunks too.</summary>
    public static ReadOnlySpan<byte> Prefix => "Exif\0\0"u8;

    /// <summary>Whether the stored rows are the upright picture's columns.</summary>
    public bool SwapsSides => Code is 5 or 6 or 7 or 8;

    private bool ReversesColumns => Code is 2 or 3 or 7 or 8;

    private bool ReversesRows => Code is 3 or 4 or 6 or 7;

    /// <summary>
    /// Finds the tag in the first directory, since the second is the thumbnail's. As in a viewer, data that is damaged
    /// or lacks the tag stands for an upright image.
    /// </summary>
    public static ExifOrientation Read(ReadOnlySpan<byte> exif)
    {
        var tiff = exif.StartsWith(Prefix) ? exif[Prefix.Length..] : exif;
        var isBigEndian = tiff.StartsWith("MM"u8);
        if (tiff.Length < TiffHeaderBytes || !(isBigEndian || tiff.StartsWith("II"u8)))
        {
            return Upright;
        }

        var directoryOffset = ReadLong(tiff[4..], isBigEndian);
        if (directoryOffset > tiff.Length - sizeof(ushort))
        {
            return Upright;
        }

        var directory = tiff[(int)directoryOffset..];
        var entries = directory[sizeof(ushort)..];
        var entryCount = Math.Min(ReadShort(directory, isBigEndian), entries.Length / EntryBytes);
        for (var index = 0; index < entryCount; index++)
        {
            var entry = entries.Slice(index * EntryBytes, EntryBytes);
            if (ReadShort(entry, isBigEndian) == OrientationTag)
            {
                var isLong = ReadShort(entry[2..], isBigEndian) == LongType;
                var code = isLong ? ReadLong(entry[8..], isBigEndian) : ReadShort(entry[8..], isBigEndian);
                return code is >= 1 and <= LastCode ? new ExifOrientation((int)code) : Upright;
            }
        }

        return Upright;
    }

    /// <summary>Where the pixel in column x and row y of the upright picture is stored.</summary>
    public (int Column, int Row) StoredAt(int x, int y, int storedWidth, int storedHeight)
    {
        var column = SwapsSides ? y : x;
        var row = SwapsSides ? x : y;
        return (ReversesColumns ? storedWidth - 1 - column : column, ReversesRows ? storedHeight - 1 - row : row);
    }

    private static int ReadShort(ReadOnlySpan<byte> bytes, bool isBigEndian) =>
        isBigEndian ? BinaryPrimitives.ReadUInt16BigEndian(bytes) : BinaryPrimitives.ReadUInt16LittleEndian(bytes);

    private static long ReadLong(ReadOnlySpan<byte> bytes, bool isBigEndian) =>
        isBigEndian ? BinaryPrimitives.ReadUInt32BigEndian(bytes) : BinaryPrimitives.ReadUInt32LittleEndian(bytes);
}
