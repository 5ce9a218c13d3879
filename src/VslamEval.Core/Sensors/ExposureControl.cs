using System.Collections.Concurrent;
using VslamEval.Imaging;
using VslamEval.Sequences;

namespace VslamEval.Sensors;

// The gain of the frame at time t is a power of two, since exposure counts in stops:
//
//     g(t) = 2^(exposure + drift(t) − compensation(t)).
//
// Drift. Independent standard normal numbers z(k) stand at the times k · period. At the share f of the interval from k
// to k + 1,
//
//     drift = σ (z(k) cos(π f / 2) + z(k + 1) sin(π f / 2)).
//
// As cos² + sin² = 1, its variance is σ² everywhere; linear interpolation would halve it between two knots.
//
// Automatic exposure. A light meter gives the stops by which frame j, drift included, is brighter than middle grey:
//
//     m(j) = log2(mean light of frame j / 0.18) + drift(t(j)).
//
// The compensation follows m as a first-order lag with the time constant τ, where each reading holds until the next
// frame. Written as a sum rather than as a recursion, it needs no state, so frames can be read in any order:
//
//     compensation(t) = Σ (exp(−(t − t(j + 1)) / τ) − exp(−(t − t(j)) / τ)) m(j),   over the frames j before t.
//
// The oldest frame of the sum takes all the weight that is left, so that the weights add up to one. For the first frame
// of the sequence this means that the control has settled on it before the sequence starts.

/// <summary>
/// Gives the factor on each frame's light. It is the same in any order of reading, and for the left and right camera.
/// </summary>
/// <param name="sensor">The settings of exposure, drift and automatic exposure.</param>
/// <param name="seed">Picks the drift.</param>
/// <param name="sequence">Gives the frames' times, and the images of earlier frames.</param>
/// <param name="meanLight">The mean linear light that reaches the sensor from a stored colour image.</param>
internal sealed class ExposureControl(Sensor sensor, long seed, Sequence sequence, Func<FrameImage, double> meanLight)
{
    /// <summary>The mean linear light at which the automatic exposure aims.</summary>
    private const double MiddleGrey = 0.18;

    /// <summary>Frames older than this are forgotten, so that one frame can be read without all before it.</summary>
    private const double MemoryTimeConstants = 5;

    /// <summary>
    /// The range of the light meter to either side of middle grey. It keeps a black frame's reading finite.
    /// </summary>
    private const double MaxMeteredStops = 6;

    /// <summary>The drift's knots use the random streams around this one, far from those of the image noise.</summary>
    private const long DriftStreamOrigin = long.MinValue / 2;

    private readonly ConcurrentDictionary<int, double> _meteredStopsByFrame = [];

    /// <summary>The gain of a frame, whose stored left image the caller has at hand.</summary>
    public double Gain(int index, FrameImage left)
    {
        var stops = sensor.Exposure + DriftInStops(index);
        if (sensor.AutoExposure != 0)
        {
            // Later frames need this reading, and would otherwise decode the image again.
            _meteredStopsByFrame[index] = MeterStops(index, left);
            stops -= CompensationInStops(index);
        }

        return Math.Pow(2, stops);
    }

    private double CompensationInStops(int index)
    {
        var firstIndex = sequence.Frames[0].Index;
        var now = sequence.Frame(index).Time;

        var compensation = 0.0;
        var remainingWeight = 1.0;
        for (var earlier = Math.Max(firstIndex, index - 1); remainingWeight > 0; earlier--)
        {
            var ageInTimeConstants = now.SecondsSince(sequence.Frame(earlier).Time) / sensor.AutoExposure;
            var hasOlderFrames = earlier > firstIndex && ageInTimeConstants < MemoryTimeConstants;
            var weightOfOlderFrames = hasOlderFrames ? Math.Exp(-ageInTimeConstants) : 0;

            var meteredStops = _meteredStopsByFrame.GetOrAdd(earlier, ReadAndMeterStops);
            compensation += (remainingWeight - weightOfOlderFrames) * meteredStops;
            remainingWeight = weightOfOlderFrames;
        }

        return compensation;
    }

    private double ReadAndMeterStops(int index)
    {
        var left = sequence.ReadImages(index, PixelFormat.Rgb)[0];
        return MeterStops(index, left);
    }

    /// <summary>The stops by which a frame is too bright.</summary>
    private double MeterStops(int index, FrameImage left)
    {
        var stops = Math.Log2(meanLight(left) / MiddleGrey) + DriftInStops(index);
        return Math.Clamp(stops, -MaxMeteredStops, MaxMeteredStops);
    }

    private double DriftInStops(int index)
    {
        if (sensor.ExposureDrift == 0)
        {
            return 0;
        }

        var periods = sequence.Frame(index).Time.Seconds / sensor.ExposurePeriod;
        var knot = Math.Floor(periods);
        var share = periods - knot;

        var fromEarlierKnot = NormalAtKnot(knot) * double.CosPi(share / 2);
        var fromLaterKnot = NormalAtKnot(knot + 1) * double.SinPi(share / 2);
        return sensor.ExposureDrift * (fromEarlierKnot + fromLaterKnot);
    }

    private double NormalAtKnot(double knot)
    {
        var stream = new NormalStream(seed, DriftStreamOrigin + (long)knot);
        return NormalStream.Quantiles[stream.Next()];
    }
}
