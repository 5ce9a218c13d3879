using VslamEval.Files;

namespace VslamEval.Trajectories.PoseFiles.Models;

/// <summary>The pose of a camera at an image, or null if it is not finite.</summary>
internal sealed record ImagePose(string Name, Pose? WorldFromCamera);

/// <summary>
/// Makes a trajectory of a reconstruction, which knows its images by name and keeps them in no order.
/// </summary>
internal static class ImagePoses
{
    /// <summary>The number in each name is its frame's number, or its time if it has decimals or many digits.</summary>
    public static PoseFile ToFile(string path, TrajectoryFormat format, List<ImagePose> images)
    {
        var numbered = new List<NumberedImage>();
        var placeFromEnd = PlaceOfCounter(images);
        foreach (var image in images.OrderBy(image => image.Name, StringComparer.Ordinal))
        {
            var number = NumberAt(image, placeFromEnd)
                ?? throw new Place(path).Error(
                    $"the image \"{Excerpt.Of(image.Name)}\" has no number in its name, so its place in the trajectory "
                        + "is unknown. Name the images by their frames' numbers or times."
                );
            numbered.Add(new NumberedImage(number, image));
        }

        var kept = OfOneCamera(numbered);
        var file = new PoseFile(path, format);
        if (kept.TrueForAll(image => image.Number.IsFrameNumber))
        {
            file.MarkAsNumbered();
        }

        foreach (var (number, image) in kept.OrderBy(image => image.Number.Value))
        {
            file.Rows.Add(new PoseRow(number.Value, image.WorldFromCamera, Map: 0, Line: 0));
        }

        if (kept.Count < numbered.Count)
        {
            file.Warn(
                PoseFile.SkippedRowsCode,
                line: 0,
                $"the images come from several cameras or folders. The {kept.Count} that are named like "
                    + $"\"{Excerpt.Of(kept[0].Number.Series)}\" are read, "
                    + $"and {numbered.Count - kept.Count} are left out."
            );
        }

        if (file.Rows.Count(row => row.Pose is null) is var lostCount and > 0)
        {
            file.Warn(PoseFile.InvalidPosesCode, line: 0, $"{lostCount} poses are not finite, and count as lost.");
        }

        return file;
    }

    /// <summary>
    /// Which number of the names tells the images apart best, counted from the last. In "0012_cam0" it is not the last.
    /// </summary>
    private static int PlaceOfCounter(List<ImagePose> images)
    {
        var sharedCount = images.Select(image => NameNumber.AllIn(image.Name).Count()).DefaultIfEmpty().Min();
        var places = Enumerable.Range(0, Math.Max(sharedCount, 1));
        return places.MaxBy(place => images.DistinctBy(image => NumberAt(image, place)?.Value).Count());
    }

    private static NameNumber? NumberAt(ImagePose image, int placeFromEnd) =>
        NameNumber.AllIn(image.Name).Reverse().ElementAtOrDefault(placeFromEnd);

    /// <summary>
    /// Series that repeat each other's numbers are different cameras. The first by name is the left one, as in
    /// "left" and "right", or "cam0" and "cam1". Series that do not, such as "train" and "eval", make one path.
    /// </summary>
    private static List<NumberedImage> OfOneCamera(List<NumberedImage> images)
    {
        var repeatsNumbers = images.DistinctBy(image => image.Number.Value).Count() < images.Count;
        return repeatsNumbers ? images.FindAll(image => image.Number.Series == images[0].Number.Series) : images;
    }

    private sealed record NumberedImage(NameNumber Number, ImagePose Image);
}
