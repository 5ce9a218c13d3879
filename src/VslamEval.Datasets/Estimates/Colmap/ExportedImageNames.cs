using System.Globalization;
using VslamEval.Datasets.Export;
using VslamEval.Sequences;

namespace VslamEval.Datasets.Estimates.Colmap;

/// <summary>
/// Tells from an image's name which frame of a sequence it shows. EuRoC exports name their images by nanoseconds, and
/// TUM exports by seconds. KITTI exports count from the first frame, and a sequence's own images have their frame's
/// index.
/// </summary>
internal static class ExportedImageNames
{
    /// <summary>TUM's names are rounded to microseconds.</summary>
    private const decimal ToleranceNanoseconds = 1000;

    /// <summary>No timestamp has as many seconds as this.</summary>
    private const decimal MaxSeconds = 1e10m;

    /// <summary>Whether the image lies in the right camera's folder of an EuRoC or KITTI export.</summary>
    public static bool IsOfRightCamera(string name) => name.Split('/', '\\').Any(part => part is "cam1" or "image_1");

    /// <summary>The index of the image's frame; null if the name is that of no frame.</summary>
    public static int? FrameOf(string name, Sequence sequence)
    {
        var stem = Path.GetFileNameWithoutExtension(name.Replace('\\', '/'));
        if (!decimal.TryParse(stem, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out var number))
        {
            return null;
        }

        var hasFraction = stem.Contains('.');
        if (!hasFraction && number < Sequence.MaxFrames)
        {
            return FrameOfNumber((int)number, name, sequence);
        }

        var isInSeconds = hasFraction && number < MaxSeconds;
        var exportNanoseconds = isInSeconds ? number * ExactSeconds.NanosecondsPerSecond : number;
        return FrameAtTime(exportNanoseconds - new ExportClock(sequence).EpochNanoseconds, sequence);
    }

    /// <summary>
    /// A number is an index or a count from the first frame. These differ unless the first frame is 0.
    /// </summary>
    private static int? FrameOfNumber(int number, string name, Sequence sequence)
    {
        var firstIndex = sequence.Frames[0].Index;
        var countedIndex = firstIndex + number;

        var isFromKittiExport = name.Contains("image_0", StringComparison.Ordinal);
        if (isFromKittiExport || !sequence.Has(number))
        {
            return sequence.Has(countedIndex) ? countedIndex : null;
        }

        if (countedIndex != number && sequence.Has(countedIndex))
        {
            throw new InputException(
                $"{name} could be frame {number} or {countedIndex}, as the sequence starts at frame {firstIndex}. "
                    + "Run COLMAP on a euroc or tum export, whose names are times."
            );
        }

        return number;
    }

    private static int? FrameAtTime(decimal nanoseconds, Sequence sequence)
    {
        // Bisection finds the first frame that is not too early, or else the last frame.
        var low = 0;
        var high = sequence.Frames.Count - 1;
        while (low < high)
        {
            var middle = (low + high) / 2;
            if (sequence.Frames[middle].Time.Nanoseconds < nanoseconds - ToleranceNanoseconds)
            {
                low = middle + 1;
            }
            else
            {
                high = middle;
            }
        }

        var frame = sequence.Frames[low];
        return Math.Abs(frame.Time.Nanoseconds - nanoseconds) <= ToleranceNanoseconds ? frame.Index : null;
    }
}
