using VslamEval.Datasets.Recorded.Lists;
using VslamEval.Files;
using VslamEval.Files.Tables;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Datasets.Recorded.Pairing;

/// <summary>Gives the instants of a recording the times that a file lists.</summary>
internal static class ListedTimes
{
    /// <summary>A larger stamp is beyond the range of a timestamp in any unit.</summary>
    private const decimal MaxStamp = 1e20m;

    /// <summary>
    /// The time of each instant, or null for one that the file leaves out. At least one frame has a time.
    /// </summary>
    public static List<Timestamp?> Read(
        string path,
        List<Instant> instants,
        FrameNumbering numbering,
        List<Warning> warnings
    )
    {
        var rows = TimesFile.Read(path);
        var listed = ToTimes(rows, path, warnings);
        if (AreInNames(listed, instants))
        {
            return instants.ConvertAll(instant => instant.Image.Time);
        }

        var isNumbered = rows.Count > 0 && rows.TrueForAll(row => row.Number is not null);
        var rowOfEach = PairByName(path, rows, instants, warnings);
        rowOfEach ??= isNumbered
            ? numbering.PairByNumber(rows.ConvertAll(row => row.Number!.Value), $"times of {path}", warnings)
            : numbering.PairByOrder(rows.Count, $"times of {path}", warnings);

        var frameCount = instants.Count(instant => instant.IsFrame);
        var untimed = instants.Where((instant, place) => instant.IsFrame && rowOfEach?[place] is null).ToList();
        if (rowOfEach is null || untimed.Count == frameCount)
        {
            var remedy = isNumbered ? "No row has the number of an image. Renumber them." : "Give one for each.";
            throw new Place(path).Error($"there are {rows.Count} times here for {frameCount} images. {remedy}");
        }

        if (untimed.Count > 0)
        {
            var names = Examples.OfFiles(untimed.Select(instant => instant.Image.Path));
            warnings.Add(
                new Warning(
                    "untimed-images",
                    $"{untimed.Count} images have no time in {path}, and are left out: {names}."
                )
            );
        }

        return [.. rowOfEach.Select(row => row is { } index ? listed[index] : (Timestamp?)null)];
    }

    /// <summary>Pairs rows that name their images. Returns null unless all do, and one of the images is here.</summary>
    private static int?[]? PairByName(
        string path,
        List<TimesFile.Row> rows,
        List<Instant> instants,
        List<Warning> warnings
    )
    {
        var rowOfLine = rows.Index().ToDictionary(entry => entry.Item.Line, entry => entry.Index);
        var imageFolder = Path.GetDirectoryName(instants[0].Image.Path)!;
        var rowOfName = new Dictionary<string, int?>();
        foreach (var line in TextLine.ReadAll(path).Where(line => rowOfLine.ContainsKey(line.Place.Line)))
        {
            if (ListRow.Split(line.Place, line.Text, imageFolder).Files is not [var image, ..])
            {
                return null;
            }

            rowOfName.TryAdd(Path.GetFileName(image.Path), rowOfLine[line.Place.Line]);
        }

        int?[] rowOfEach =
        [
            .. instants.Select(instant => rowOfName.GetValueOrDefault(Path.GetFileName(instant.Image.Path))),
        ];
        var unusedRows = Enumerable.Range(0, rows.Count).Except(rowOfEach.OfType<int>()).ToList();
        if (unusedRows.Count == rows.Count)
        {
            return null;
        }

        if (unusedRows.Count > 0)
        {
            var lines = Examples.Of(unusedRows.Select(row => rows[row].Line));
            var message = $"{unusedRows.Count} times of {path} have no image, and are left out: line {lines}.";
            warnings.Add(new Warning("unused-rows", message));
        }

        return rowOfEach;
    }

    private static List<Timestamp> ToTimes(List<TimesFile.Row> rows, string path, List<Warning> warnings)
    {
        InputException OutOfRange(TimesFile.Row row) =>
            new Place(path, row.Line).Error("this time is out of range. Give seconds.");

        var tooLarge = rows.FindIndex(row => Math.Abs(row.Stamp) >= MaxStamp);
        if (tooLarge >= 0)
        {
            throw OutOfRange(rows[tooLarge]);
        }

        var unit = TimeUnit.Guess(rows.Select(row => row.Stamp));
        if (unit != TimeUnit.Second)
        {
            warnings.Add(new Warning("time-unit", $"The stamps of {path} are taken for {unit.Word}."));
        }

        return rows.ConvertAll(row => Timestamp.FromSeconds(row.Stamp * unit.Seconds) ?? throw OutOfRange(row));
    }

    /// <summary>
    /// Whether most images are named after a time of the list. Their names then say which time is whose.
    /// </summary>
    private static bool AreInNames(List<Timestamp> listed, List<Instant> instants)
    {
        var times = listed.ToHashSet();
        var listedCount = instants.Count(instant => instant.Image.Time is { } time && times.Contains(time));
        return instants.TrueForAll(instant => instant.Image.Time is not null) && 2 * listedCount > instants.Count;
    }
}
