using VslamEval.Datasets.Recorded.Sources;
using VslamEval.Files;

namespace VslamEval.Datasets.Recorded.Pairing;

/// <summary>The frames of a recording, each with its images and its time.</summary>
/// <param name="Frames">The frames, in the order of their instants.</param>
/// <param name="Numbering">The numbers of all instants, also of those that gave no frame.</param>
/// <param name="HasAssumedTimes">Whether the times follow from a frame rate, and were not recorded.</param>
internal sealed record FrameSet(List<RecordedFrame> Frames, FrameNumbering Numbering, bool HasAssumedTimes)
{
    /// <summary>
    /// Pairs the cameras' images, and gives each frame the time of a file, of its image, or of the frame rate.
    /// </summary>
    /// <param name="left">The left camera's images, in order.</param>
    /// <param name="right">The right camera's, or null.</param>
    /// <param name="frameRate">The frames a second, for a recording without times; null if it is not known.</param>
    /// <param name="options">The file of times and the tolerance, if the user gives them.</param>
    /// <param name="warnings">Gets what is assumed or left out.</param>
    public static FrameSet Assemble(
        List<SourceImage> left,
        List<SourceImage>? right,
        double? frameRate,
        ImportOptions options,
        List<Warning> warnings
    )
    {
        var instants = StereoPairing.Pair(left, right, options.MaxSecondsApart, warnings);
        var numbering = new FrameNumbering(instants);

        var times = instants.ConvertAll(instant => instant.Image.Time);
        var hasAssumedTimes = options.TimesFile is null && times.Contains(null);
        if (options.TimesFile is { } timesFile)
        {
            times = ListedTimes.Read(timesFile, instants, numbering, warnings);
        }
        else if (hasAssumedTimes)
        {
            times = [.. AssumedTimes.Of(numbering, frameRate, new Place(left[0].Path), warnings).Cast<Timestamp?>()];
        }

        var frames = new List<RecordedFrame>();
        foreach (var (place, instant) in instants.Index())
        {
            if (instant.IsFrame && times[place] is { } time)
            {
                frames.Add(new RecordedFrame(time, instant.Image, instant.Right, place));
            }
        }

        return new FrameSet(frames, numbering, hasAssumedTimes);
    }
}
