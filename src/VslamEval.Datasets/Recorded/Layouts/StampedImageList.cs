using VslamEval.Files;
using VslamEval.Files.Tables;
using VslamEval.Sequences;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Datasets.Recorded.Layouts;

/// <summary>Reads a list with a time and an image file on each line, as EuRoC and TUM have them.</summary>
internal static class StampedImageList
{
    /// <summary>A larger stamp is beyond the range of a timestamp in any unit.</summary>
    private const decimal MaxStamp = 1e20m;

    private const int MaxQuotedPathLength = 1000;

    /// <summary>
    /// A frame with one image for each line. The files' names start at <paramref name="imageFolder"/>.
    /// </summary>
    public static List<RecordedFrame> Read(string listFile, string imageFolder, TimeUnit unit)
    {
        var frames = new List<RecordedFrame>();
        foreach (var row in new TextTable(listFile).Rows())
        {
            if (frames.Count == Sequence.MaxFrames)
            {
                throw Limits.Error(row.Place, "the list", Sequence.MaxFrames, "images", "Split the recording.");
            }

            frames.Add(ReadFrame(row, imageFolder, unit));
        }

        return frames;
    }

    private static RecordedFrame ReadFrame(TextRow row, string imageFolder, TimeUnit unit)
    {
        if (row.Cells.Length < 2)
        {
            throw row.Place.Error("this line needs a time and an image. Complete it.");
        }

        var stamp = row.Exact(0);
        var image = Path.Combine(imageFolder, row.Cells[1].Replace('\\', '/'));
        if (!File.Exists(image))
        {
            throw row.Place.Error(
                $"there is no image {Excerpt.Of(image, MaxQuotedPathLength)}. Restore it, or remove the line."
            );
        }

        var time = Math.Abs(stamp) < MaxStamp ? Timestamp.FromSeconds(stamp * unit.Seconds) : null;
        if (time is null)
        {
            throw row.Place.Error($"this time is out of range. The list has {unit.Word}.");
        }

        return new RecordedFrame(time.Value, [image]);
    }
}
