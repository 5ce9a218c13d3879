using VslamEval.Files;

namespace VslamEval.Tests;

/// <summary>Makes the large texts and files with which the readers' limits are tested.</summary>
internal static class Bulk
{
    public static string Repeat(string text, int count) => string.Concat(Enumerable.Repeat(text, count));

    /// <summary>Writes a start, many copies of a piece, and an end, without holding them in memory.</summary>
    public static string WriteRepeated(this Sandbox box, string name, string start, string piece, int count, string end)
    {
        AtomicFile.WriteText(box[name], writer =>
        {
            writer.Write(start);
            for (var i = 0; i < count; i++)
            {
                writer.Write(piece);
            }

            writer.Write(end);
        });
        return box[name];
    }

    /// <summary>Lengthens a file with zeros, which take no room on the disk.</summary>
    public static void PadWithZeros(string path, long length)
    {
        using var file = File.OpenWrite(path);
        file.SetLength(length);
    }

    /// <summary>Checks that a reader refuses its input with a short message, which starts at this place.</summary>
    public static void IsRefused(Func<object?> read, string place, string cause)
    {
        const int MaxMessageLength = 1000;

        var message = Assert.Throws<InputException>(read).Message;
        Assert.InRange(message.Length, 1, MaxMessageLength);
        Assert.StartsWith($"{place}: ", message);
        Assert.Contains(cause, message);
    }
}
