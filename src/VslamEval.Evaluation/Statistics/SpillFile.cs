using System.Runtime.InteropServices;

namespace VslamEval.Evaluation.Statistics;

/// <summary>
/// A temporary file of values that are not negative, which finds the value of any rank without a sort.
/// </summary>
/// <remarks>
/// Doubles that are not negative are ordered as their 64 bits are. Read those bits as four digits of 16 bits. One pass
/// over the file counts how many values have each leading digit, which tells the leading digit of the value sought. The
/// next pass counts the second digits of the values that share it, and so on: a radix selection in four passes.
/// </remarks>
internal sealed class SpillFile(string folder) : IDisposable
{
    private const int BitsPerValue = 64;
    private const int BitsPerDigit = 16;
    private const int ValuesPerRead = 1 << 16;

    private readonly FileStream _file = File.Create(
        Path.Combine(folder, Path.GetRandomFileName()),
        bufferSize: 0,
        FileOptions.DeleteOnClose
    );

    public void Append(ReadOnlySpan<double> values) => _file.Write(MemoryMarshal.AsBytes(values));

    /// <summary>The value that would stand at this position, counted from 0, if the file were sorted.</summary>
    public double ValueOfRank(long rank)
    {
        var buffer = new ulong[ValuesPerRead];
        var knownBits = 0UL;
        var rankAmongCandidates = rank;
        for (var shift = BitsPerValue - BitsPerDigit; shift >= 0; shift -= BitsPerDigit)
        {
            var counts = CountDigits(knownBits, shift, buffer);
            var digit = 0;
            while (rankAmongCandidates >= counts[digit])
            {
                rankAmongCandidates -= counts[digit];
                digit++;
            }

            knownBits |= (ulong)digit << shift;
        }

        return BitConverter.UInt64BitsToDouble(knownBits);
    }

    public void Dispose() => _file.Dispose();

    /// <summary>
    /// How often each digit stands at the shift, among the values whose higher digits are those known.
    /// </summary>
    private long[] CountDigits(ulong knownBits, int shift, ulong[] buffer)
    {
        var counts = new long[1 << BitsPerDigit];
        _file.Position = 0;
        for (var values = ReadNext(buffer); !values.IsEmpty; values = ReadNext(buffer))
        {
            foreach (var bits in values)
            {
                // This takes two shifts, since C# reads a single shift by 64 as one by 0.
                var differingHigherDigits = (bits ^ knownBits) >> shift >> BitsPerDigit;
                var digit = (ushort)(bits >> shift);
                counts[digit] += differingHigherDigits == 0 ? 1 : 0;
            }
        }

        return counts;
    }

    /// <summary>Returns the part of the buffer that it has filled, which is empty at the end of the file.</summary>
    private Span<ulong> ReadNext(Span<ulong> buffer)
    {
        var bytes = MemoryMarshal.AsBytes(buffer);
        var bytesRead = _file.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        return buffer[..(bytesRead / sizeof(ulong))];
    }
}
