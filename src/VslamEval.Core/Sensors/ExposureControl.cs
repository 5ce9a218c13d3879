using System.Collections.Concurrent;

namespace VslamEval;

/// <summary>The factor on each frame's light. It is the same in any order of reading, and for both eyes.</summary>
internal sealed class ExposureControl(Sensor sensor, long seed, Sequence sequence, Func<FrameImage, double> meanLight)
{
    private const double MiddleGrey = 0.18;

    // Older frames than this many time constants are forgotten, so that one frame can be read without all before it.
    private const double Memory = 5;
    private const double MaxStops = 6;

    private readonly ConcurrentDictionary<int, double> _metered = [];

    public double Gain(int index, FrameImage left)
    {
        if (sensor.AutoExposure == 0)
        {
            return Math.Pow(2, sensor.Exposure + Drift(index));
        }

        // The control sees only earlier frames, and has settled on the first before the sequence starts.
        _metered[index] = Meter(index, left);
        var (first, now, seen, rest) = (sequence.Frames[0].Index, sequence.Frame(index).Time, 0.0, 1.0);
        for (var earlier = Math.Max(first, index - 1); rest > 0; earlier--)
        {
            var age = now.SecondsSince(sequence.Frame(earlier).Time) / sensor.AutoExposure;
            var older = earlier > first && age < Memory ? Math.Exp(-age) : 0;
            (seen, rest) = (
                seen
                    + (rest - older)
                        * _metered.GetOrAdd(earlier, frame =>
                            Meter(frame, sequence.ReadImages(frame, PixelFormat.Rgb)[0])
                        ),
                older
            );
        }

        return Math.Pow(2, sensor.Exposure + Drift(index) - seen);
    }

    /// <summary>The stops by which a frame is too bright.</summary>
    private double Meter(int index, FrameImage left) =>
        Math.Clamp(Math.Log2(meanLight(left) / MiddleGrey) + Drift(index), -MaxStops, MaxStops);

    // Mixing two knots by cosine and sine keeps the variance between them.
    private double Drift(int index)
    {
        var position = sequence.Frame(index).Time.Seconds / sensor.ExposurePeriod;
        var knot = Math.Floor(position);
        double Knot(double at) => NormalStream.Quantiles[new NormalStream(seed, long.MinValue / 2 + (long)at).Next()];
        return sensor.ExposureDrift == 0
            ? 0
            : sensor.ExposureDrift
                * (
                    Knot(knot) * double.CosPi((position - knot) / 2)
                    + Knot(knot + 1) * double.SinPi((position - knot) / 2)
                );
    }
}
