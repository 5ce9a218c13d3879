using VslamEval.Datasets.Recorded.Sources;
using VslamEval.Files;

namespace VslamEval.Datasets.Recorded.Pairing;

/// <summary>
/// Pairs left and right images by their times, or else by their numbers, and by their order only as a last resort.
/// </summary>
internal static class StereoPairing
{
    // By default two images make a pair within these seconds, and within this share of the time between frames.
    private const double MaxSecondsApart = 0.01;
    private const double MaxShareOfPeriod = 0.25;

    /// <summary>Cameras with one trigger are stamped closer together than this many seconds.</summary>
    private const double SynchronisedSeconds = 0.001;

    private const double MillisecondsPerSecond = 1000;

    /// <summary>The instants of one camera, or of two.</summary>
    /// <param name="left">The left camera's images, in order.</param>
    /// <param name="right">The right camera's, or null.</param>
    /// <param name="maxSecondsApart">The user's tolerance for the times of a pair, if any.</param>
    /// <param name="warnings">Gets the images that have no partner.</param>
    public static List<Instant> Pair(
        List<SourceImage> left,
        List<SourceImage>? right,
        double? maxSecondsApart,
        List<Warning> warnings
    )
    {
        if (right is null)
        {
            return left.ConvertAll(image => new Instant(image, Right: null, IsFrame: true));
        }

        var isByTime = Partners.HaveTimes(left, right);
        var partners = isByTime ? ByTime(left, right, maxSecondsApart, warnings) : ByName(left, right, warnings);
        var instants = left.Zip(partners, (image, partner) =>
                new Instant(image, partner is { } index ? right[index] : null, IsFrame: partner is not null)
            )
            .ToList();

        var loneLeft = left.Where((_, index) => partners[index] is null).ToList();
        var loneRight = Partners.LeftOver(right, partners);
        if (loneLeft.Count + loneRight.Count == 0)
        {
            return instants;
        }

        warnings.Add(UnpairedWarning(loneLeft, loneRight));
        instants.AddRange(loneRight.Select(image => new Instant(image, Right: null, IsFrame: false)));
        return
        [
            .. instants.OrderBy(instant => isByTime ? instant.Image.Time!.Value.Nanoseconds : instant.Image.Number),
        ];
    }

    private static int?[] ByTime(
        List<SourceImage> left,
        List<SourceImage> right,
        double? maxSecondsApart,
        List<Warning> warnings
    )
    {
        var tolerance = maxSecondsApart ?? Math.Min(MaxSecondsApart, MaxShareOfPeriod * Partners.Period(left));
        var partners = Partners.ByTime(left, right, tolerance);
        if (UsualSecondsApart(left, right, partners) is not { } secondsApart)
        {
            var nearest = UsualSecondsApart(left, right, Partners.ByTime(left, right, double.MaxValue))!.Value;
            throw FolderOf(right)
                .Error(
                    $"no right image was taken within {Milliseconds(tolerance)} ms of a left "
                        + "one; the nearest are about "
                        + $"{Milliseconds(nearest)} ms apart. Raise --max-diff, or import the left ones with --mono."
                );
        }

        if (secondsApart > SynchronisedSeconds)
        {
            var message =
                $"The two images of a pair are stamped about {Milliseconds(secondsApart)} ms apart, and are taken for "
                + "simultaneous at the left one's time. If they were not, motion falsifies their disparities.";
            warnings.Add(new Warning("unsynchronised-cameras", message));
        }

        return partners;
    }

    private static int?[] ByName(List<SourceImage> left, List<SourceImage> right, List<Warning> warnings)
    {
        var partners = Partners.HaveNumbers(left, right) ? Partners.ByNumber(left, right) : [];
        if (partners.Any(partner => partner is not null))
        {
            return partners;
        }

        if (left.Count != right.Count)
        {
            throw FolderOf(right)
                .Error(
                    $"there are {right.Count} images here, and {left.Count} in "
                        + $"{FolderOf(left)}, and their names have no "
                        + "numbers in common. Each frame needs both; or import the left ones with --mono."
                );
        }

        var haveSameNames = left.Zip(right)
            .All(pair => Path.GetFileName(pair.First.Path) == Path.GetFileName(pair.Second.Path));
        if (!haveSameNames)
        {
            var message =
                "The names of the left and the right images have no numbers in common, so they are paired by their "
                + $"order: {Path.GetFileName(left[0].Path)} with {Path.GetFileName(right[0].Path)}, and so on.";
            warnings.Add(new Warning("paired-by-order", message));
        }

        return Partners.ByOrder(left.Count);
    }

    /// <summary>The median over the pairs; null if there are none.</summary>
    private static double? UsualSecondsApart(List<SourceImage> left, List<SourceImage> right, int?[] partners)
    {
        var pairs = left.Zip(partners).Where(pair => pair.Second is not null);
        var seconds = pairs
            .Select(pair => Partners.SecondsApart(pair.First, right[pair.Second!.Value]))
            .Order()
            .ToList();
        return seconds.Count == 0 ? null : seconds[seconds.Count / 2];
    }

    private static Warning UnpairedWarning(List<SourceImage> loneLeft, List<SourceImage> loneRight)
    {
        var sides = new List<string>();
        if (loneLeft.Count > 0)
        {
            sides.Add($"left {Examples.OfFiles(loneLeft.Select(image => image.Path))}");
        }

        if (loneRight.Count > 0)
        {
            sides.Add($"right {Examples.OfFiles(loneRight.Select(image => image.Path))}");
        }

        return new Warning(
            "unpaired-images",
            $"{loneLeft.Count + loneRight.Count} images have no partner in the other camera, and are left out: "
                + $"{string.Join("; ", sides)}."
        );
    }

    private static Place FolderOf(List<SourceImage> images) => new(Path.GetDirectoryName(images[0].Path)!);

    private static string Milliseconds(double seconds) =>
        Number.Format(Math.Round(seconds * MillisecondsPerSecond, digits: 3));
}
