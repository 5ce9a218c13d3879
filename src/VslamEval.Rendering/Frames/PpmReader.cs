namespace VslamEval.Rendering;

/// <summary>Reads the 16-bit PPM images that POV-Ray writes one after another to its standard output.</summary>
internal sealed class PpmReader(int width, int height)
{
    private readonly byte[] _one = new byte[1];

    /// <summary>The last image: big-endian red, green and blue, by rows.</summary>
    public byte[] Samples { get; } = new byte[6L * width * height];

    /// <summary>False where the stream ends before the image does.</summary>
    public async Task<bool> NextAsync(Stream stream, CancellationToken cancellation)
    {
        foreach (var expected in (string[])["P6", $"{width}", $"{height}", "65535"])
        {
            var word = await ReadWordAsync(stream, cancellation);
            if (word is null)
            {
                return false;
            }

            if (word != expected)
            {
                throw new ToolException($"POV-Ray wrote \"{word}\" where an image header should have \"{expected}\". Check its povray.ini for output options, and run `vslameval doctor`.");
            }
        }

        return await stream.ReadAtLeastAsync(Samples, Samples.Length, throwOnEndOfStream: false, cancellation) == Samples.Length;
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
