using VslamEval.Processes;

namespace VslamEval.Rendering;

/// <summary>Where a view lies in the part of POV-Ray's image that it has to itself.</summary>
internal readonly record struct Tile(int Left, int Top, int Width, int Height);

/// <summary>Reads the 16-bit PPM images that POV-Ray writes one after another to its standard output, a view at a time.</summary>
internal sealed class PpmReader(int width, int height, Tile tile)
{
    private readonly byte[] _one = new byte[1];
    private readonly byte[] _tile = new byte[6L * tile.Width * tile.Height];

    /// <summary>The last view: big-endian red, green and blue, by rows.</summary>
    public ReadOnlySpan<byte> Samples => _tile.AsSpan(0, 6 * width * height);

    public static int Code(ReadOnlySpan<byte> samples, int index) =>
        System.Buffers.Binary.BinaryPrimitives.ReadUInt16BigEndian(samples[(2 * index)..]);

    /// <summary>Starts an image of this many rows, in which tiles stand below each other. False where the stream has ended.</summary>
    public async Task<bool> StartAsync(Stream stream, int rows, CancellationToken cancellation)
    {
        foreach (var expected in (string[])["P6", $"{tile.Width}", $"{rows}", "65535"])
        {
            var word = await ReadWordAsync(stream, cancellation);
            if (word is null)
            {
                return false;
            }

            if (word != expected)
            {
                throw new ToolException(
                    $"POV-Ray wrote \"{word}\" where an image header should have \"{expected}\". Check its povray.ini for output options, and run `vslameval doctor`."
                );
            }
        }

        return true;
    }

    /// <summary>False where the stream ends before the tile does.</summary>
    public async Task<bool> NextAsync(Stream stream, CancellationToken cancellation)
    {
        var isWhole =
            await stream.ReadAtLeastAsync(_tile, _tile.Length, throwOnEndOfStream: false, cancellation) == _tile.Length;
        for (var y = 0; y < height && tile.Width != width; y++)
        {
            Array.Copy(_tile, 6 * ((tile.Top + y) * tile.Width + tile.Left), _tile, 6 * y * width, 6 * width);
        }

        return isWhole;
    }

    private async Task<string?> ReadWordAsync(Stream stream, CancellationToken cancellation)
    {
        var (word, inComment) = ("", false);
        while (word.Length < 40 && await stream.ReadAsync(_one, cancellation) == 1)
        {
            var c = (char)_one[0];
            inComment = c == '#' || (inComment && c != '\n');
            if (!inComment && !char.IsWhiteSpace(c))
            {
                word += c;
            }
            else if (word.Length > 0)
            {
                return word;
            }
        }

        return word.Length < 40 ? null : word;
    }
}
