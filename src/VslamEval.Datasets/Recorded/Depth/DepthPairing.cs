using VslamEval.Datasets.Recorded.Pairing;
using VslamEval.Datasets.Recorded.Sources;
using VslamEval.Files;

namespace VslamEval.Datasets.Recorded.Depth;

/// <summary>Finds each frame's depth image, by time or by number. A frame without one is kept.</summary>
internal static class DepthPairing
{
    /// <summary>The tolerance of the TUM RGB-D benchmark's own tools, for colour and depth at 30 Hz.</summary>
    private const double MaxSecondsApart = 0.02;

    /// <summary>The same as a share of the time between frames, which holds for faster cameras.</summary>
    private const double MaxShareOfPeriod = 0.6;

    /// <summary>The depth file of each frame, or null. At least one frame has one.</summary>
    public static string?[] Pair(
        List<RecordedFrame> frames,
        List<SourceImage> depth,
        double? maxSecondsApart,
        List<Warning> warnings
    )
    {
        // An image's own stamp is on the depth's clock, even where the user gives the frames other times.
        var images = frames.ConvertAll(frame => frame.Left with { Time = frame.Left.Time ?? frame.Time });
        var haveOwnTimes = Partners.HaveTimes(depth) && frames[0].Left.Time is not null;
        var folder = new Place(Path.GetDirectoryName(depth[0].Path)!);

        int?[] partners;
        if (!haveOwnTimes && Partners.HaveNumbers(images, depth))
        {
            partners = Partners.ByNumber(images, depth);
            RequireAny(partners, folder, "no depth image has the number of a frame. Give both the same numbers.");
        }
        else if (Partners.HaveTimes(depth))
        {
            var tolerance = maxSecondsApart ?? Math.Min(MaxSecondsApart, MaxShareOfPeriod * Partners.Period(images));
            partners = Partners.ByTime(images, depth, tolerance);
            var fault =
                $"no depth image lies within {Number.Format(tolerance)} s of a frame: they run from {depth[0].Time} to "
                + $"{depth[^1].Time} s, and the frames from {images[0].Time} to {images[^1].Time} s. "
                + "Raise --max-diff, or correct the times.";
            RequireAny(partners, folder, fault);
        }
        else
        {
            partners = ByOrder(images, depth, folder, warnings);
        }

        WarnOfUnpaired(images, depth, partners, warnings);
        return [.. partners.Select(partner => partner is { } index ? depth[index].Path : null)];
    }

    private static void RequireAny(int?[] partners, Place folder, string fault)
    {
        if (partners.All(partner => partner is null))
        {
            throw folder.Error(fault);
        }
    }

    private static int?[] ByOrder(
        List<SourceImage> images,
        List<SourceImage> depth,
        Place folder,
        List<Warning> warnings
    )
    {
        if (images.Count != depth.Count)
        {
            throw folder.Error(
                $"there are {depth.Count} depth images here for {images.Count} frames, and neither times nor numbers "
                    + "to pair them by. Name each after its frame."
            );
        }

        var message =
            "The depth images share neither times nor numbers with the frames, so they are paired by their order: "
            + $"{Path.GetFileName(images[0].Path)} with {Path.GetFileName(depth[0].Path)}, and so on.";
        warnings.Add(new Warning("paired-by-order", message));
        return Partners.ByOrder(images.Count);
    }

    private static void WarnOfUnpaired(
        List<SourceImage> images,
        List<SourceImage> depth,
        int?[] partners,
        List<Warning> warnings
    )
    {
        var withoutDepth = images.Where((_, index) => partners[index] is null).Select(image => image.Path).ToList();
        if (withoutDepth.Count > 0)
        {
            var message =
                $"{withoutDepth.Count} of {images.Count} frames have no depth image, and their depth is 0 throughout: "
                + $"{Examples.OfFiles(withoutDepth)}.";
            warnings.Add(new Warning("partial-depth", message));
        }

        var withoutFrame = Partners.LeftOver(depth, partners).ConvertAll(image => image.Path);
        if (withoutFrame.Count > 0)
        {
            var message =
                $"{withoutFrame.Count} depth images belong to no frame, and are left out: "
                + $"{Examples.OfFiles(withoutFrame)}.";
            warnings.Add(new Warning("unpaired-depth", message));
        }
    }
}
