using System.Text.RegularExpressions;
using VslamEval.Datasets.Recorded.Sources;
using VslamEval.Files;
using VslamEval.Files.Tables;
using VslamEval.Sequences;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Datasets.Recorded.Lists;

/// <summary>
/// A list with a time and an image on each line, as EuRoC and TUM have them, or with a colour and a depth image, as an
/// association file has. Every line that names an image is a row, and none is left out without its line number.
/// </summary>
internal sealed partial class ImageList
{
    private const int MaxQuotedPathLength = 1000;

    /// <summary>
    /// Besides blanks: the zeros of a damaged file, the end-of-file mark of DOS, and a byte-order mark.
    /// </summary>
    private static readonly char[] Padding = [' ', '\t', '\0', '\x1A', '\uFEFF'];

    private readonly string _path;
    private readonly TimeUnit _usualUnit;
    private readonly List<Warning> _warnings;
    private readonly List<ListRow> _rows = [];
    private readonly int? _depthColumn;
    private string _header = "";

    /// <param name="path">The list.</param>
    /// <param name="imageFolder">Where its file names start.</param>
    /// <param name="usualUnit">The unit of the stamps in the list's layout.</param>
    /// <param name="warnings">Gets what is assumed or left out.</param>
    public ImageList(string path, string imageFolder, TimeUnit usualUnit, List<Warning> warnings)
    {
        _path = path;
        _usualUnit = usualUnit;
        _warnings = warnings;
        ReadRows(imageFolder);
        if (_rows.Count == 0)
        {
            throw new Place(path).Error("no line here names an image. Give a time and an image on each line.");
        }

        _depthColumn = FindDepthColumn(_rows[0].Files);
        RequireFiles(FrameColumn + 1);
    }

    /// <summary>Whether the rows name a depth image beside the frame's.</summary>
    public bool HasDepthColumn => _depthColumn is not null;

    private int FrameColumn => _depthColumn == 0 ? 1 : 0;

    /// <summary>The frames' images in rising time. Of several with one time, the first is kept.</summary>
    public List<SourceImage> Frames()
    {
        var column = FrameColumn;
        if (_rows.Find(row => !File.Exists(row.Files[column].Path)) is { } missing)
        {
            var image = Excerpt.Of(missing.Files[column].Path, MaxQuotedPathLength);
            throw missing.Place.Error($"there is no image {image}. Restore it, or remove the line.");
        }

        WarnOfFurtherImages(usedCount: HasDepthColumn ? 2 : 1);
        var times = ListStamps.Read(_rows, column, _header, _usualUnit, _warnings);
        var kept = WithoutRepeatedTimes(times);

        var named = NameStamps.Read(kept.ConvertAll(index => new ImageName(_rows[index].Files[column].Path)));
        var numbersRise = named.Zip(named.Skip(1)).All(pair => pair.First.Number < pair.Second.Number);
        return
        [
            .. named.Zip(kept, (image, index) =>
                image with
                {
                    Number = numbersRise ? image.Number : null,
                    Time = times[index],
                }
            ),
        ];
    }

    /// <summary>
    /// The depth images of an association file, each at the time of its frame; or else all images of a list of depth
    /// images. Those that do not exist are left out with a warning.
    /// </summary>
    public List<SourceImage> Depth(List<Warning> warnings)
    {
        var column = _depthColumn ?? 0;
        var times = ListStamps.Read(_rows, FrameColumn, _header, _usualUnit, warnings: HasDepthColumn ? [] : warnings);
        var images = new List<SourceImage>();
        var linesWithoutFile = new List<int>();
        foreach (var (row, time) in _rows.Zip(times))
        {
            if (column < row.Files.Count && File.Exists(row.Files[column].Path))
            {
                images.Add(new SourceImage(row.Files[column].Path) { Time = time });
            }
            else
            {
                linesWithoutFile.Add(row.Place.Line);
            }
        }

        if (images.Count == 0)
        {
            var first = Excerpt.Of(_rows[0].Files[column].Path, MaxQuotedPathLength);
            throw _rows[0].Place.Error($"there is no depth image {first}, nor any other of this list. Restore them.");
        }

        if (linesWithoutFile.Count > 0)
        {
            warnings.Add(AtLines(PoseFile.SkippedRowsCode, linesWithoutFile, "name no depth image that exists"));
        }

        return [.. images.OrderBy(image => image.Time!.Value.Nanoseconds)];
    }

    /// <summary>
    /// Either image of an association may come first. The depth is called so, or has the bits for it.
    /// </summary>
    private static int? FindDepthColumn(List<ListedFile> files)
    {
        if (files.Count < 2)
        {
            return null;
        }

        var found = files.FindAll(file => file.Name.Contains("depth", StringComparison.OrdinalIgnoreCase));
        if (found.Count != 1)
        {
            found = files.FindAll(file => File.Exists(file.Path) && ImageSet.IsWideGreyFile(file.Path));
        }

        return found is [var depth] ? files.IndexOf(depth) : null;
    }

    /// <summary>What a spreadsheet shows in place of a time, such as #DIV/0! or ####, starts no comment.</summary>
    private static bool IsComment(string text) =>
        Comments.IsComment(text) && !Comments.IsErrorCell(text.TrimStart('"')) && !HashesBeforeCell().IsMatch(text);

    private void ReadRows(string imageFolder)
    {
        var skippedLines = new List<int>();
        foreach (var line in TextLine.ReadAll(_path))
        {
            var text = line.Text.Trim(Padding);
            if (!text.Any(char.IsLetterOrDigit))
            {
                continue;
            }

            var isComment = IsComment(text);
            var row = isComment ? null : ListRow.Split(line.Place, text, imageFolder);
            if (row is { Files.Count: > 0 })
            {
                Add(row);
            }
            else if (!isComment && LooksLikeRow().IsMatch(text))
            {
                throw line.Place.Error(
                    $"the row \"{Excerpt.Of(text)}\" names no image, and needs a time and an image. "
                        + "Complete it, or comment it out with #."
                );
            }
            else if (_rows.Count == 0)
            {
                _header = text;
            }
            else if (!isComment && text != _header)
            {
                skippedLines.Add(line.Place.Line);
            }
        }

        if (skippedLines.Count > 0)
        {
            _warnings.Add(AtLines(PoseFile.SkippedRowsCode, skippedLines, "name no image"));
        }
    }

    private void Add(ListRow row)
    {
        if (_rows.Count == Sequence.MaxFrames)
        {
            throw Limits.Error(row.Place, "the list", Sequence.MaxFrames, "images", "Split the recording.");
        }

        _rows.Add(row);
    }

    private void RequireFiles(int count)
    {
        if (_rows.Find(row => row.Files.Count < count) is { } shortRow)
        {
            throw shortRow.Place.Error("this row has one image, and the first row has two. Complete it, or remove it.");
        }
    }

    private void WarnOfFurtherImages(int usedCount)
    {
        var longRows = _rows.FindAll(row => row.Files.Skip(usedCount).Any(file => file.Path != row.Files[0].Path));
        if (longRows.Count > 0)
        {
            var lines = longRows.ConvertAll(row => row.Place.Line);
            _warnings.Add(AtLines("other-images", lines, "name a further image, which is left out"));
        }
    }

    /// <summary>The indices of the rows that are kept, in rising time.</summary>
    private List<int> WithoutRepeatedTimes(List<Timestamp> times)
    {
        var all = Enumerable.Range(0, times.Count).ToList();
        var kept = all.DistinctBy(index => times[index]).OrderBy(index => times[index].Nanoseconds).ToList();
        var repeatedLines = all.Except(kept).Select(index => _rows[index].Place.Line).ToList();
        var imageCount = _rows.DistinctBy(row => row.Files[0].Path).Count();
        if (2 * kept.Count < imageCount)
        {
            throw new Place(_path, repeatedLines[0]).Error(
                $"the {imageCount} images have only {kept.Count} different times, as when a spreadsheet has rounded "
                    + "them. Save the list with all digits; or use `import images`, which reads times in the names."
            );
        }

        if (repeatedLines.Count > 0)
        {
            _warnings.Add(AtLines("repeated-stamps", repeatedLines, "repeat the time of another, and are left out"));
        }

        return kept;
    }

    private Warning AtLines(string code, List<int> lines, string finding) =>
        new(code, $"{new Place(_path, lines[0])}: {lines.Count} rows {finding} (line {Examples.Of(lines)}).");

    [GeneratedRegex("""^"?#{3,}["\s]*[,;\t]""")]
    private static partial Regex HashesBeforeCell();

    /// <summary>
    /// A time of several digits comes first. A title may start with a year, and a header may count columns.
    /// </summary>
    [GeneratedRegex("""^["']?([0-9]{5,}|[0-9]+\.[0-9]+([\s,;]|$)|[0-9]+["']?([\s,;]+\S*[A-Za-z]/\S*)?$)""")]
    private static partial Regex LooksLikeRow();
}
