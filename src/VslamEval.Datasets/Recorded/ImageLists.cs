using System.Text.RegularExpressions;

namespace VslamEval.Datasets;

/// <summary>Finds a recording's images and their times.</summary>
internal static partial class ImageLists
{
    private static readonly string[] Extensions = [".png", ".pgm", ".ppm", ".pnm", ".jpg", ".jpeg"];

    /// <summary>From a list with a time and a file on each line.</summary>
    public static List<RecordedFrame> Stamped(string list, string imageFolder, TimeUnit unit) =>
        [
            .. new TextTable(list)
                .Rows()
                .Select(row =>
                {
                    var image =
                        row.Cells.Length >= 2
                            ? Path.Combine(imageFolder, row.Cells[1].Replace('\\', '/'))
                            : throw row.Place.Error("this line needs a time and an image. Complete it.");
                    var time =
                        Math.Abs(row.Exact(0)) < 1e20m ? Timestamp.FromSeconds(row.Exact(0) * unit.Seconds) : null;
                    return File.Exists(image)
                        ? new RecordedFrame(
                            time ?? throw row.Place.Error($"this time is out of range. The list has {unit.Word}."),
                            [image]
                        )
                        : throw row.Place.Error($"there is no image {image}. Restore it, or remove the line.");
                }),
        ];

    /// <summary>From a folder for each eye, in the order of the numbers in the names, so that 10 follows 9.</summary>
    public static List<RecordedFrame> Numbered(string[] folders, string? timesFile, double rate, List<Warning> warnings)
    {
        var eyes = Array.ConvertAll(folders, Images);
        if (eyes[^1].Count != eyes[0].Count)
        {
            throw new Place(folders[^1]).Error(
                $"there are {eyes[^1].Count} images here, and {eyes[0].Count} in {folders[0]}. Each frame needs both; or import the left ones with --mono."
            );
        }

        var stamps = timesFile is null
            ? [.. Enumerable.Range(0, eyes[0].Count).Select(i => (Stamp: i / (decimal)rate, Line: 0))]
            : PoseFile.ReadTimes(timesFile);
        var unit = timesFile is null ? TimeUnit.Second : TimeUnit.Guess(stamps.Select(stamp => stamp.Stamp));
        warnings.AddRange(
            unit == TimeUnit.Second ? [] : [new("time-unit", $"The stamps of {timesFile} are taken for {unit.Word}.")]
        );
        if (stamps.Count != eyes[0].Count)
        {
            throw new Place(timesFile!).Error(
                $"there are {stamps.Count} times here for {eyes[0].Count} images. Give one for each."
            );
        }

        return
        [
            .. stamps.Select(
                (stamp, i) =>
                    new RecordedFrame(
                        Timestamp.FromSeconds(stamp.Stamp * unit.Seconds)
                            ?? throw new Place(timesFile!, stamp.Line).Error(
                                "this time is out of range. Give seconds."
                            ),
                        Array.ConvertAll(eyes, images => images[i])
                    )
            ),
        ];
    }

    private static List<string> Images(string folder)
    {
        // In a name such as 12.5.png the digits after the point are a fraction, and keep their place.
        static string Key(string file) =>
            Digits()
                .Replace(Path.GetFileNameWithoutExtension(file), number =>
                    number.Groups[1].Value.PadLeft(24, '0') + number.Groups[2].Value
                );
        List<string> images = Directory.Exists(folder)
            ?
            [
                .. Directory
                    .GetFiles(folder)
                    .Where(file =>
                        Extensions.Contains(Path.GetExtension(file).ToLowerInvariant())
                        && !Path.GetFileName(file).StartsWith('.')
                    )
                    .OrderBy(Key, StringComparer.Ordinal),
            ]
            : [];
        return images.Count > 0
            ? images
            : throw new Place(folder).Error("there is no PNG, PGM or JPEG image here. Check the path.");
    }

    [GeneratedRegex(@"([0-9]+)(\.[0-9]+)?")]
    private static partial Regex Digits();
}
