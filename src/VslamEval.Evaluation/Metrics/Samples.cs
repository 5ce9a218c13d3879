using System.Runtime.InteropServices;
using System.Text.Json.Nodes;

namespace VslamEval.Evaluation;

/// <summary>The standard deviation is that of the values themselves, with divisor n.</summary>
internal sealed record Statistics(double Rmse, double Mean, double Median, double Std, double Min, double Max)
{
    public static Statistics? Of(IEnumerable<double> values)
    {
        using var samples = new Samples(null);
        foreach (var value in values)
        {
            samples.Add(value);
        }

        return samples.Summarise();
    }

    public static JsonObject? ToJson(Statistics? s) =>
        s is null
            ? null
            : new()
            {
                ["rmse"] = s.Rmse,
                ["mean"] = s.Mean,
                ["median"] = s.Median,
                ["std"] = s.Std,
                ["min"] = s.Min,
                ["max"] = s.Max,
            };
}

/// <summary>A running mean and variance, by Welford's update.</summary>
internal struct Moments
{
    private double _squares;

    public long Count { get; private set; }

    public double Mean { get; private set; }

    public readonly double Std => Math.Sqrt(_squares / Count);

    public readonly double Rms => Math.Sqrt(Mean * Mean + _squares / Count);

    public void Add(double value)
    {
        var step = value - Mean;
        Mean += step / ++Count;
        _squares += step * (value - Mean);
    }
}

/// <summary>Statistics of values that are not negative. Given a folder, it keeps them there, and still finds the exact median.</summary>
internal sealed class Samples(string? spillFolder) : IDisposable
{
    private const int Chunk = 1 << 16;

    private readonly List<double> _values = [];
    private FileStream? _spill;
    private Moments _moments;
    private double _min = double.PositiveInfinity;
    private double _max;

    public long Count => _moments.Count;

    public void Add(double value)
    {
        _moments.Add(value);
        (_min, _max) = (Math.Min(_min, value), Math.Max(_max, value));
        _values.Add(value + 0.0);
        if (spillFolder is not null && _values.Count == Chunk)
        {
            Spill();
        }
    }

    /// <summary>Null for no values.</summary>
    public Statistics? Summarise()
    {
        if (_spill is not null)
        {
            Spill();
        }

        return Count == 0
            ? null
            : new(
                _moments.Rms,
                _moments.Mean,
                _spill is null
                    ? Medians.InPlace(CollectionsMarshal.AsSpan(_values))
                    : (Ranked((Count - 1) / 2) + Ranked(Count / 2)) / 2,
                _moments.Std,
                _min,
                _max
            );
    }

    public void Dispose() => _spill?.Dispose();

    private void Spill()
    {
        _spill ??= File.Create(Path.Combine(spillFolder!, Path.GetRandomFileName()), 0, FileOptions.DeleteOnClose);
        _spill.Write(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(_values)));
        _values.Clear();
    }

    // Doubles that are not negative are ordered as their bits are, so four counting passes fix the value 16 bits at a time.
    private double Ranked(long rank)
    {
        var (bits, buffer) = (0UL, new ulong[Chunk]);
        for (var shift = 48; shift >= 0; shift -= 16)
        {
            var counts = new long[1 << 16];
            _spill!.Position = 0;
            while (
                _spill.ReadAtLeast(MemoryMarshal.AsBytes(buffer.AsSpan()), 8 * Chunk, throwOnEndOfStream: false)
                    is > 0
                        and var bytes
            )
            {
                foreach (var value in buffer.AsSpan(0, bytes / 8))
                {
                    counts[(ushort)(value >> shift)] += (value ^ bits) >> shift >> 16 == 0 ? 1 : 0;
                }
            }

            var digit = 0;
            for (; rank >= counts[digit]; digit++)
            {
                rank -= counts[digit];
            }

            bits |= (ulong)digit << shift;
        }

        return BitConverter.UInt64BitsToDouble(bits);
    }
}
