using VslamEval.Files;

namespace VslamEval.Datasets.Recorded.Pairing;

/// <summary>
/// The numbers of a recording's instants, by which the rows of a file of times or of poses are paired with them. The
/// methods give the index of each instant's row, or null for an instant that has none.
/// </summary>
internal sealed class FrameNumbering
{
    private readonly List<Instant> _instants;

    public FrameNumbering(List<Instant> instants)
    {
        _instants = instants;
        IsFromNames = instants.TrueForAll(instant => instant.Image.Number is not null);
        Numbers = [.. instants.Select((instant, place) => IsFromNames ? instant.Image.Number!.Value : place)];
    }

    /// <summary>Whether the images' names have the numbers. Otherwise the instants count from 0.</summary>
    public bool IsFromNames { get; }

    /// <summary>The number of each instant, in rising order.</summary>
    public long[] Numbers { get; }

    /// <summary>
    /// Pairs rows that have no numbers. There must be one for each instant, or for each frame, or for each number
    /// where the images are a selection. Returns null otherwise, since nothing then tells which row is missing.
    /// </summary>
    /// <param name="rowCount">The number of rows.</param>
    /// <param name="rows">What they are, such as "poses of truth.txt".</param>
    /// <param name="warnings">Gets a warning if rows are left over.</param>
    public int?[]? PairByOrder(int rowCount, string rows, List<Warning> warnings)
    {
        if (rowCount == Numbers.Length)
        {
            return Partners.ByOrder(rowCount);
        }

        if (rowCount == _instants.Count(instant => instant.IsFrame))
        {
            var nextRow = 0;
            return [.. _instants.Select(instant => instant.IsFrame ? nextRow++ : (int?)null)];
        }

        // Images that count from 1 leave open whether row 0 is theirs, unless there is a row for each number.
        var first = Numbers[0];
        var span = Numbers[^1] - first + 1;
        var isSelection = first > 1 || (first == 0 && span > Numbers.Length);
        var numberOfFirstRow = rowCount == span ? first : 0;
        if (rowCount != span && !(isSelection && rowCount > Numbers[^1]))
        {
            return null;
        }

        var message =
            $"The {rowCount} {rows} have no numbers, and there are {Numbers.Length} images. The first row is taken "
            + $"for image number {numberOfFirstRow}, and {rowCount - Numbers.Length} rows are left out.";
        warnings.Add(new Warning("unused-rows", message));
        return [.. Numbers.Select(number => (int?)(number - numberOfFirstRow))];
    }

    /// <summary>Pairs rows that have frame numbers. Of several rows with one number, the first counts.</summary>
    /// <param name="rowNumbers">The number of each row.</param>
    /// <param name="rows">What they are, such as "poses of truth.txt".</param>
    /// <param name="warnings">Gets a warning if the two seem to count differently, or if rows are left over.</param>
    public int?[] PairByNumber(List<long> rowNumbers, string rows, List<Warning> warnings)
    {
        var rowOfNumber = new Dictionary<long, int?>();
        foreach (var (row, number) in rowNumbers.Index())
        {
            rowOfNumber.TryAdd(number, row);
        }

        int?[] rowOfEach = [.. Numbers.Select(number => rowOfNumber.GetValueOrDefault(number))];
        var ranges =
            $"The images count from {Numbers[0]} to {Numbers[^1]}, and the {rows} from "
            + $"{rowNumbers.Min()} to {rowNumbers.Max()}.";
        if (CountsDifferently(rowNumbers, pairCount: rowOfEach.Count(row => row is not null)))
        {
            if (IsFromNames)
            {
                var message =
                    $"{ranges} There are as many of each, so they are paired by their order, and not by number.";
                warnings.Add(new Warning("paired-by-order", message));
            }

            return Partners.ByOrder(Numbers.Length);
        }

        var unusedNumbers = rowNumbers.Except(Numbers).ToList();
        if (Numbers[0] == 1 && rowNumbers.Min() == 0)
        {
            var message =
                $"{ranges} They are paired by number, so image 1 gets number 1, and number 0 is left out. "
                + "If it is the first image's, renumber the one or the other.";
            warnings.Add(new Warning("numbering", message));
            unusedNumbers.Remove(0);
        }

        if (unusedNumbers.Count > 0)
        {
            var message =
                $"{unusedNumbers.Count} {rows} have no image, and are left out: number {Examples.Of(unusedNumbers)}.";
            warnings.Add(new Warning("unused-rows", message));
        }

        return rowOfEach;
    }

    /// <summary>
    /// Whether there is a row for each instant, under numbers that are all one off, or mostly others.
    /// </summary>
    private bool CountsDifferently(List<long> rowNumbers, int pairCount)
    {
        if (rowNumbers.Count != Numbers.Length || pairCount == Numbers.Length)
        {
            return false;
        }

        var shifts = rowNumbers.Zip(Numbers, (row, image) => row - image).Distinct().ToList();
        return !IsFromNames || shifts is [1 or -1] || 2 * pairCount < Numbers.Length;
    }
}
