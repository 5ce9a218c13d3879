using VslamEval.Datasets.Recorded.Layouts;
using VslamEval.Datasets.Recorded.Pairing;
using VslamEval.Files;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Datasets.Recorded.Truth;

/// <summary>
/// Decides whether a truth's whole stamps are frame numbers, as KITTI-360's are, or times. Each reading lays the truth
/// over the frames, and the one under which the two cover more nearly the same stretch is taken.
/// </summary>
internal static class TruthStamps
{
    /// <summary>A reading that covers less than this share of the frames loses to one that covers them all.</summary>
    private const decimal PoorCoverage = 0.75m;

    /// <summary>Whether the stamps are frame numbers. It warns where that is a guess.</summary>
    /// <param name="file">The truth, for whose stamps the user has given no unit.</param>
    /// <param name="unit">Their unit if they are times.</param>
    /// <param name="frames">The frames in rising time.</param>
    /// <param name="frameSet">Their numbers.</param>
    public static bool AreFrameNumbers(PoseFile file, TimeUnit unit, List<RecordedFrame> frames, FrameSet frameSet)
    {
        if (!FrameNumbers.CouldBeStampsOf(file))
        {
            return false;
        }

        if (IclNuim.IsTruthFile(file.Path))
        {
            return true;
        }

        var numbers = frames.ConvertAll(frame => (decimal)frameSet.Numbering.Numbers[frame.Place]);
        var seconds = frames.ConvertAll(frame => frame.Time.ExactSeconds);
        var bothReadingsAgree = unit == TimeUnit.Second && numbers.SequenceEqual(seconds);
        if (bothReadingsAgree)
        {
            return false;
        }

        var asNumbers = TimeUnit.Second.RangeOf(file);
        var asTimes = unit.RangeOf(file);
        var fitOfNumbers = asNumbers.OverlapWith(new SecondsRange(numbers.Min(), numbers.Max()));
        var fitOfTimes = asTimes.OverlapWith(new SecondsRange(seconds[0], seconds[^1]));
        if (fitOfNumbers == 0 || fitOfNumbers < fitOfTimes)
        {
            return false;
        }

        if (Coverage(asTimes, seconds) == 1 && Coverage(asNumbers, numbers) < PoorCoverage)
        {
            Warn(file, $"{unit.Word}, and could be frame numbers. If they are, give --truth-time-unit frames.");
            return false;
        }

        Warn(file, "frame numbers, since they fit those of the images. If they are seconds, give --truth-time-unit s.");
        return true;
    }

    private static decimal Coverage(SecondsRange truth, List<decimal> frames) =>
        frames.Count(frame => frame >= truth.First && frame <= truth.Last) / (decimal)frames.Count;

    private static void Warn(PoseFile file, string reading) =>
        file.Warnings.Add(new Warning("frame-numbers", $"The stamps of {file.Path} are taken for {reading}"));
}
