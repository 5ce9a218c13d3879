using System.Numerics;
using VslamEval.Datasets.Recorded.Sources;
using VslamEval.Files;
using VslamEval.Geometry;

namespace VslamEval.Datasets.Recorded.Pairing;

/// <summary>
/// Gives times to images that have none, from the camera's frame rate. The first is at 0. A number that is missing
/// among the names is a frame that was lost or left out, and takes its time.
/// </summary>
internal static class AssumedTimes
{
    private const int DefaultFrameRate = 30;

    private const decimal MillisecondsPerSecond = 1000;

    /// <summary>Numbers whose step is within this share of the frame period in milliseconds are times.</summary>
    private const decimal PeriodTolerance = 0.1m;

    /// <summary>A smaller step is one of every few frames, even where it equals the period in milliseconds.</summary>
    private const decimal MinStepOfMilliseconds = 10;

    public static List<Timestamp> Of(
        FrameNumbering numbering,
        double? frameRate,
        Place firstImage,
        List<Warning> warnings
    )
    {
        if (frameRate is null)
        {
            var message =
                "Neither the images nor the camera give times, so the frames are taken at "
                + $"{DefaultFrameRate} a second. "
                + "`import images` takes their times with --times.";
            warnings.Add(new Warning("no-times", message));
        }

        var counts = numbering.Numbers.Select(number => (decimal)(number - numbering.Numbers[0])).ToList();
        var countsPerSecond = (decimal)(frameRate ?? DefaultFrameRate);
        var missingCount = counts[^1] + 1 - counts.Count;
        if (missingCount > 0)
        {
            var reading = "Each missing number is taken for a frame that was lost, and leaves a gap in time.";
            if (AreMilliseconds(counts, countsPerSecond))
            {
                reading = "Their steps fit the frame rate as milliseconds, and they are taken for that.";
                countsPerSecond = MillisecondsPerSecond;
            }
            else if (!AreRegular(counts))
            {
                reading = "They follow no pattern, so the images are taken for consecutive frames.";
                counts = [.. counts.Select((_, place) => (decimal)place)];
            }

            var message =
                $"The {counts.Count} images are numbered from {numbering.Numbers[0]} to {numbering.Numbers[^1]}, "
                + $"with gaps. {reading} --times gives the times themselves.";
            warnings.Add(new Warning("numbering", message));
        }

        return counts.ConvertAll(count =>
            Timestamp.FromSeconds(count / countsPerSecond)
            ?? throw firstImage.Error("the frame rate gives times that are out of range. Give them with --times.")
        );
    }

    private static bool AreMilliseconds(List<decimal> counts, decimal frameRate)
    {
        var step = Medians.StepOf(counts);
        var stepInPeriods = step / MillisecondsPerSecond * frameRate;
        return step >= MinStepOfMilliseconds && Math.Abs(stepInPeriods - 1) <= PeriodTolerance;
    }

    /// <summary>Whether at least half of the numbers are there, counting every frame or every n-th.</summary>
    private static bool AreRegular(List<decimal> counts)
    {
        var stride = BigInteger.Zero;
        foreach (var count in counts)
        {
            stride = BigInteger.GreatestCommonDivisor(stride, (BigInteger)count);
        }

        var expectedCount = counts[^1] / (decimal)stride + 1;
        return 2 * counts.Count >= expectedCount;
    }
}
