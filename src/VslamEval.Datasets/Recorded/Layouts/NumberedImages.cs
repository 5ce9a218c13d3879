using System.Text.RegularExpressions;
using VslamEval.Files;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Datasets.Recorded.Layouts;

/// <summary>
/// Finds the frames of a recording that has a folder of images for each camera, and no list of them. The images are
/// taken in the order of the numbers in their names, so that 10 follows 9.
/// </summary>
internal static partial class NumberedImages
{
    /// <summary>More digits than a time in nanoseconds has, which is the longest number that names an image.</summary>
    private const int PaddedDigits = 24;

    private static readonly string[] Extensions = [".png", ".pgm", ".ppm", ".pnm", ".jpg", ".jpeg"];

    /// <summary>Pairs the images of the folders by their order, and gives each frame its time.</summary>
    /// <param name="folders">The left camera's folder, and for stereo the right camera's.</param>
    /// <param name="timesFile">A file with a time for each frame, if there is one.</param>
    /// <param name="frameRate">The frames a second, for a recording without such a file.</param>
    /// <param name="warnings">Gets a warning if the file's times are not taken for seconds.</param>
    public static List<RecordedFrame> Read(
        string[] folders,
        string? timesFile,
        double frameRate,
        List<Warning> warnings
    )
    {
        var imagesByCamera = Array.ConvertAll(folders, ImagesInOrder);
        var frameCount = imagesByCamera[0].Count;
        if (imagesByCamera[^1].Count != frameCount)
        {
            throw new Place(folders[^1]).Error(
                $"there are {imagesByCamera[^1].Count} images here, and {frameCount} in {folders[0]}. "
                    + "Each frame needs both; or import the left ones with --mono."
            );
        }

        var times = timesFile is null
            ? EvenTimes(frameCount, frameRate, new Place(folders[0]))
            : ReadTimes(timesFile, frameCount, warnings);

        var frames = new List<RecordedFrame>();
        foreach (var (index, time) in times.Index())
        {
            frames.Add(new RecordedFrame(time, Array.ConvertAll(imagesByCamera, images => images[index])));
        }

        return frames;
    }

    private static List<Timestamp> EvenTimes(int frameCount, double frameRate, Place folder) =>
        [.. Enumerable.Range(0, frameCount).Select(index => ToTimestamp(index / (decimal)frameRate, folder))];

    private static List<Timestamp> ReadTimes(string timesFile, int frameCount, List<Warning> warnings)
    {
        var rows = TimesFile.Read(timesFile);
        var unit = TimeUnit.Guess(rows.Select(row => row.Stamp));
        if (unit != TimeUnit.Second)
        {
            warnings.Add(new Warning("time-unit", $"The stamps of {timesFile} are taken for {unit.Word}."));
        }

        if (rows.Count != frameCount)
        {
            throw new Place(timesFile).Error(
                $"there are {rows.Count} times here for {frameCount} images. Give one for each."
            );
        }

        return [.. rows.Select(row => ToTimestamp(row.Stamp * unit.Seconds, new Place(timesFile, row.Line)))];
    }

    private static Timestamp ToTimestamp(decimal seconds, Place place) =>
        Timestamp.FromSeconds(seconds) ?? throw place.Error("this time is out of range. Give seconds.");

    private static List<string> ImagesInOrder(string folder)
    {
        var files = Directory.Exists(folder) ? Directory.GetFiles(folder) : [];
        var images = files.Where(IsVisibleImage).OrderBy(SortKey, StringComparer.Ordinal).ToList();
        if (images.Count == 0)
        {
            throw new Place(folder).Error("there is no PNG, PGM or JPEG image here. Check the path.");
        }

        return images;
    }

    private static bool IsVisibleImage(string file)
    {
        var isHidden = Path.GetFileName(file).StartsWith('.');
        return !isHidden && Extensions.Contains(Path.GetExtension(file).ToLowerInvariant());
    }

    /// <summary>
    /// The file's name with its numbers padded, so that they sort as text. In a name such as 12.5.png, the digits after
    /// the point are a fraction, and keep their place.
    /// </summary>
    private static string SortKey(string file)
    {
        static string Padded(Match number) =>
            number.Groups["whole"].Value.PadLeft(PaddedDigits, '0') + number.Groups["fraction"].Value;

        return DecimalNumber().Replace(Path.GetFileNameWithoutExtension(file), Padded);
    }

    [GeneratedRegex(@"(?<whole>[0-9]+)(?<fraction>\.[0-9]+)?")]
    private static partial Regex DecimalNumber();
}
