using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using VslamEval.Processes;

namespace VslamEval.Rendering.PovRay.Running;

/// <summary>
/// Reads the 16-bit PPM images that POV-Ray writes one after another to its standard output, a view at a time. An image
/// consists of one or more tiles below each other, each of which holds a view.
/// </summary>
/// <param name="width">The width of a view.</param>
/// <param name="height">The height of a view.</param>
/// <param name="tile">The size of a tile, and where in it the view lies.</param>
internal sealed class PpmReader(int width, int height, Tile tile)
{
    public const int Channels = 3;

    /// <summary>The code for a channel's value of 1.</summary>
    public const int MaxCode = ushort.MaxValue;

    private const int BytesPerPixel = Channels * sizeof(ushort);

    /// <summary>What is no header at all is cut off at this length, to be quoted in the error.</summary>
    private const int MaxWordLength = 40;

    private readonly byte[] _oneByte = new byte[1];
    private readonly byte[] _buffer = new byte[(long)BytesPerPixel * tile.Width * tile.Height];

    /// <summary>A reader for images that hold one view and nothing else.</summary>
    public PpmReader(int width, int height)
        : this(width, height, Tile.WithoutMargin(width, height)) { }

    /// <summary>The view that was read last: big-endian red, green and blue, row by row.</summary>
    public ReadOnlySpan<byte> Samples => _buffer.AsSpan(0, BytesPerPixel * width * height);

    /// <summary>The code of a sample, where each pixel has <see cref="Channels"/> samples.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Code(ReadOnlySpan<byte> samples, int index) =>
        BinaryPrimitives.ReadUInt16BigEndian(samples[(sizeof(ushort) * index)..]);

    /// <summary>One channel of a pixel in the view that was read last, from 0 to 1.</summary>
    public double ValueAt(int pixelIndex, int channel) =>
        Code(Samples, Channels * pixelIndex + channel) / (double)MaxCode;

    /// <summary>Reads an image of a single tile. Returns false if the stream ends before that does.</summary>
    public async Task<bool> ReadImageAsync(Stream stream, CancellationToken cancellation) =>
        await ReadHeaderAsync(stream, tile.Height, cancellation) && await ReadTileAsync(stream, cancellation);

    /// <summary>Starts an image of this many rows. Returns false if the stream has ended.</summary>
    public async Task<bool> ReadHeaderAsync(Stream stream, int rows, CancellationToken cancellation)
    {
        string[] expectedWords = ["P6", $"{tile.Width}", $"{rows}", $"{MaxCode}"];
        foreach (var expected in expectedWords)
        {
            var word = await ReadWordAsync(stream, cancellation);
            if (word is null)
            {
                return false;
            }

            if (word != expected)
            {
                throw new ToolException(
                    $"POV-Ray wrote \"{word}\" where an image header should have \"{expected}\". "
                        + "Check its povray.ini for output options, and run `vslameval doctor`."
                );
            }
        }

        return true;
    }

    /// <summary>Reads the image's next view. Returns false if the stream ends before its tile does.</summary>
    public async Task<bool> ReadTileAsync(Stream stream, CancellationToken cancellation)
    {
        var length = await stream.ReadAtLeastAsync(_buffer, _buffer.Length, throwOnEndOfStream: false, cancellation);
        if (tile.Width != width)
        {
            CropToView();
        }

        return length == _buffer.Length;
    }

    /// <summary>Moves the view's rows to the start of the buffer, without the tile's margins.</summary>
    private void CropToView()
    {
        var rowLength = BytesPerPixel * width;
        for (var y = 0; y < height; y++)
        {
            var rowStart = BytesPerPixel * ((tile.Top + y) * tile.Width + tile.Left);
            Array.Copy(_buffer, rowStart, _buffer, y * rowLength, rowLength);
        }
    }

    /// <summary>
    /// The header's next word, without comments, or null if the stream ends first. It reads a byte at a time, since the
    /// pixels follow right after the one space that ends the last word.
    /// </summary>
    private async Task<string?> ReadWordAsync(Stream stream, CancellationToken cancellation)
    {
        var word = "";
        var isInComment = false;
        while (word.Length < MaxWordLength)
        {
            if (await stream.ReadAsync(_oneByte, cancellation) == 0)
            {
                return null;
            }

            var character = (char)_oneByte[0];
            isInComment = character == '#' || (isInComment && character != '\n');
            if (!isInComment && !char.IsWhiteSpace(character))
            {
                word += character;
            }
            else if (word.Length > 0)
            {
                break;
            }
        }

        return word;
    }
}
