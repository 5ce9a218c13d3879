using VslamEval.Reporting.Page;
using VslamEval.Steps;

namespace VslamEval.Reporting.Interactive;

/// <summary>
/// Gathers the <see cref="PageData"/> from the data files of an evaluation and the sequence's images.
/// </summary>
internal static class PageDataReader
{
    /// <summary>A sequence with twice as many frames or more does not get a stop at each.</summary>
    private const int WantedSliderStops = 10_000;

    /// <summary>Times are kept to a tenth of a millisecond.</summary>
    private const int Decimals = 4;

    /// <param name="source">The summary, the data files and the sequence.</param>
    /// <param name="worstLists">The frames and features that the page links to. They are never thinned away.</param>
    /// <param name="omissions">Gets a remark for the reader on each thing that is thinned.</param>
    /// <param name="cancellation">Ends the reading and encoding of images.</param>
    public static PageData Read(
        ReportSource source,
        IReadOnlyList<WorstList> worstLists,
        List<string> omissions,
        CancellationToken cancellation
    )
    {
        var pathOf = source.PathOf;
        var sequence = source.Sequence;
        var scene = SceneData.Read(source, omissions);

        var worstFrames = WorstList.IdsOf(worstLists, WorstSubject.Frame).Select(id => (int)id).ToHashSet();
        var views = sequence is null ? [] : FrameViews.Read(sequence, pathOf, worstFrames, omissions, cancellation);
        var requiredFrames = worstFrames.Concat(views.Select(view => view.Frame)).ToHashSet();
        var sliderStops = ChooseSliderStops(ReadFrameTimes(source), requiredFrames, omissions);

        var charts = TimeCharts.Read(source.Summary, pathOf, omissions);

        var worstFeatures = WorstList.IdsOf(worstLists, WorstSubject.Feature);
        var features = sequence is null
            ? []
            : FeaturePages.Read(sequence, pathOf, worstFeatures, omissions, cancellation);

        int[]? imageSize = sequence is null ? null : [sequence.Camera.Width, sequence.Camera.Height];
        return new PageData(
            sliderStops,
            source.Run.HasTimes,
            scene,
            charts,
            imageSize,
            ResultFiles.MismatchPixels,
            views,
            features
        );
    }

    /// <summary>All frames of the sequence, also those that the system lost. Without one, the scored poses.</summary>
    private static List<FrameTime> ReadFrameTimes(ReportSource source)
    {
        if (source.Sequence is null)
        {
            var rows = DataFile.Read(source.PathOf(ResultFiles.Trajectory), "frame", "time");
            return [.. rows.Select(row => new FrameTime(Frame: (int)row[0], Seconds: row[1]))];
        }

        var frames = source.Sequence.Frames;
        return [.. frames.Select(frame => new FrameTime(frame.Index, frame.Time.SecondsSince(frames[0].Time)))];
    }

    private static List<double?[]> ChooseSliderStops(
        List<FrameTime> frames,
        HashSet<int> requiredFrames,
        List<string> omissions
    )
    {
        var stride = Math.Max(1, frames.Count / WantedSliderStops);
        if (stride > 1)
        {
            omissions.Add($"the slider stops at every {stride}th frame, and at those with an image");
        }

        var stops = frames.Where((stop, position) => position % stride == 0 || requiredFrames.Contains(stop.Frame));
        return [.. stops.Select(stop => Rounded.Row([stop.Frame, stop.Seconds], Decimals))];
    }

    /// <summary>A frame's index, and its time since the first frame.</summary>
    private readonly record struct FrameTime(int Frame, double Seconds);
}
