using System.Buffers.Binary;
using System.IO.Hashing;
using System.Text;
using System.Text.RegularExpressions;

namespace VslamEval.Tests.Fuzzing;

/// <summary>
/// Damages a file as editors, full disks and faulty programs do. Most changes keep the syntax, so that they get past
/// the first check and reach the code that computes with the values. The same seed gives the same change.
/// </summary>
internal sealed partial class Mutator(int seed)
{
    private const int MaxChanges = 3;
    private const int MaxSpan = 24;

    private static readonly string[] Numbers = """
        0 -0 1 -1 2 3 0.5 255 256 16384 65536 1000000 2147483647 2147483648 -2147483648 4294967296 9223372036854775807
        -9223372036854775808 9223372036.854775807 -9223372036 79228162514264337593543950335 1e9 1e18 1e28 1e99 -1e99
        1e155 1e308 -1e308 1e999 1e-9 1e-28 1e-160 5e-324
        nan inf -inf 1,5 1,000 1.2.3 0x10 1e - . +1 ٣
        """.Split([' ', '\n']);

    private static readonly string[] Marks =
    [
        .. "\" ' , ; : # % [ ] { } < > / & * ! | = - --- \\ &a *a <<: </a> <!-- &#0; null true".Split(' '),
        .. new[] { "", " ", "\t", "\n", "\r", "\0", "\uFEFF", "\uFFFF", "😀" },
    ];

    private static readonly byte[][] BinaryValues =
    [
        [0, 0, 0, 0],
        [0xFF, 0xFF, 0xFF, 0xFF],
        [0x7F, 0xFF, 0xFF, 0xFF],
        [0xFF, 0xFF, 0xFF, 0x7F],
        BitConverter.GetBytes(long.MaxValue),
        BitConverter.GetBytes(double.NaN),
        BitConverter.GetBytes(1e300),
    ];

    private readonly Random _random = new(seed);

    public byte[] Mutate(byte[] original)
    {
        var isText = !original.Contains((byte)0);
        var bytes = original;
        var changeCount = _random.Next(2) == 0 ? 1 : _random.Next(1, MaxChanges + 1);
        for (var i = 0; i < changeCount && bytes.Length > 0; i++)
        {
            var changesText = _random.Next(8) < (isText ? 7 : 1);
            bytes = changesText
                ? Encoding.Latin1.GetBytes(ChangeText(Encoding.Latin1.GetString(bytes)))
                : ChangeBytes(bytes);
        }

        return original is [0x89, (byte)'P', (byte)'N', (byte)'G', ..] ? WithRightChecksums(bytes) : bytes;
    }

    /// <summary>Without this, a PNG's checksums would refuse every change before the decoder saw it.</summary>
    private static byte[] WithRightChecksums(byte[] png)
    {
        const int SignatureBytes = 8;
        const int FieldBytes = 4;

        var repaired = png.ToArray();
        var rest = repaired.AsSpan(Math.Min(SignatureBytes, repaired.Length));
        while (rest.Length >= 3 * FieldBytes)
        {
            var dataBytes = BinaryPrimitives.ReadUInt32BigEndian(rest);
            if (dataBytes > rest.Length - 3 * FieldBytes)
            {
                break;
            }

            var typeAndData = rest.Slice(FieldBytes, FieldBytes + (int)dataBytes);
            var checksum = rest[(FieldBytes + typeAndData.Length)..];
            BinaryPrimitives.WriteUInt32BigEndian(checksum, Crc32.HashToUInt32(typeAndData));
            rest = checksum[FieldBytes..];
        }

        return repaired;
    }

    private byte[] ChangeBytes(byte[] bytes)
    {
        var start = Place(bytes.Length);
        var end = Math.Min(bytes.Length, start + 1 + _random.Next(MaxSpan));
        var value = Pick(BinaryValues);
        return _random.Next(8) switch
        {
            0 => bytes[..start],
            1 => [.. bytes[..start], .. bytes[end..]],
            2 => [.. bytes[..end], .. bytes[start..]],
            3 or 4 => [.. bytes[..start], .. value, .. bytes.Skip(start + value.Length)],
            5 => [.. bytes[..start], (byte)_random.Next(256), .. bytes[(start + 1)..]],
            _ => [.. bytes[..start], (byte)(bytes[start] ^ (1 << _random.Next(8))), .. bytes[(start + 1)..]],
        };
    }

    /// <summary>The text has a character for each byte, so that any file can be changed as text.</summary>
    private string ChangeText(string text) =>
        _random.Next(12) switch
        {
            0 or 1 or 2 or 3 => ReplaceOne(text, NumberPattern(), AsBytes(Pick(Numbers))),
            4 => ReplaceColumn(text),
            5 => ReplaceOne(text, WordPattern(), AsBytes(Pick(Marks))),
            6 => ReplaceOne(text, WordPattern(), Pick([.. WordPattern().Matches(text).Select(word => word.Value), ""])),
            7 => text.Insert(Place(text.Length), AsBytes(Pick(Marks))),
            8 => ReplaceOne(text, GroupPattern(), Pick(["", "\"\"", "[]", "{}"])),
            _ => ChangeLines(text),
        };

    private string ReplaceOne(string text, Regex pattern, string replacement)
    {
        var matches = pattern.Matches(text);
        if (matches.Count == 0)
        {
            return text + replacement;
        }

        var match = matches[Place(matches.Count)];
        return text.Remove(match.Index, match.Length).Insert(match.Index, replacement);
    }

    /// <summary>Gives the same number of every line one value, or one more exponent, as a wrong unit would.</summary>
    private string ReplaceColumn(string text)
    {
        var column = _random.Next(2) == 0 ? 0 : _random.Next(8);
        var constant = _random.Next(2) == 0 ? AsBytes(Pick(Numbers)) : null;
        var exponent = Pick(["e3", "e9", "e18", "e95", "e-9", "e-30", "e-300"]);
        var lines = text.Split('\n')
            .Select(line =>
            {
                var index = 0;
                return NumberPattern()
                    .Replace(line, number => index++ == column ? constant ?? number.Value + exponent : number.Value);
            });
        return string.Join('\n', lines);
    }

    private string ChangeLines(string text)
    {
        var lines = text.Split('\n');
        var index = Place(lines.Length);
        string[] changed = _random.Next(6) switch
        {
            0 => lines[..(index + 1)],
            1 => lines[index..],
            2 => [.. lines[..index], Pick(lines), .. lines[index..]],
            3 => [.. lines[..index], .. lines[index..].Reverse()],
            _ => [.. lines[..index], .. lines[(index + 1)..]],
        };
        return string.Join('\n', changed);
    }

    /// <summary>An index that favours the start, where headers are.</summary>
    private int Place(int count) => _random.Next(3) == 0 ? _random.Next(count / 8 + 1) : _random.Next(count);

    private T Pick<T>(T[] choices) => choices[_random.Next(choices.Length)];

    private static string AsBytes(string text) => Encoding.Latin1.GetString(Encoding.UTF8.GetBytes(text));

    [GeneratedRegex(@"-?[0-9]+(\.[0-9]*)?([eE][-+]?[0-9]+)?")]
    private static partial Regex NumberPattern();

    [GeneratedRegex(@"[\w.-]+")]
    private static partial Regex WordPattern();

    /// <summary>Matches a quoted value, an innermost list or map, or an XML attribute or empty element.</summary>
    [GeneratedRegex(""" \w+="[^"]*"|"[^"\n]*"|\[[^\[\]]*\]|\{[^{}]*\}|<[^<>]*/>""")]
    private static partial Regex GroupPattern();
}
