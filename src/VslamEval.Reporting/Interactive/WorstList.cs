using VslamEval.Reporting.Formatting;
using VslamEval.Reporting.Plots;
using VslamEval.Steps;

namespace VslamEval.Reporting.Interactive;

/// <summary>What the entries of a <see cref="WorstList"/> are.</summary>
internal enum WorstSubject
{
    Frame,
    Feature,
}

/// <summary>A frame's index or a feature's id, with its error as text.</summary>
internal sealed record WorstEntry(long Id, string Error);

/// <summary>The frames or features that have the largest error of one kind, the largest first.</summary>
internal sealed record WorstList(string Title, WorstSubject Subject, IReadOnlyList<WorstEntry> Entries)
{
    private const int MaxEntries = 5;

    /// <summary>A list for each kind of error that the evaluation has.</summary>
    public static List<WorstList> FindAll(ResultPaths pathOf)
    {
        var trajectory = pathOf(ResultFiles.Trajectory);
        var byFrame = pathOf(ResultFiles.MeasurementsByFrame);
        var byFeature = pathOf(ResultFiles.MeasurementsByFeature);
        var landmarks = pathOf(ResultFiles.Landmarks);
        List<WorstList> lists =
        [
            Find("Translation error", WorstSubject.Frame, trajectory, "translation", NumberText.Length),
            Find("Relative error", WorstSubject.Frame, trajectory, "rpeTranslation", NumberText.Length),
            Find("Mean pixel error", WorstSubject.Frame, byFrame, "mean", FormatPixels),
            Find("RMS pixel error", WorstSubject.Feature, byFeature, "rmse", FormatPixels),
            Find("Landmark error", WorstSubject.Feature, landmarks, "error", NumberText.Length),
        ];
        return lists.FindAll(list => list.Entries.Count > 0);
    }

    /// <summary>The frames or the features that are in any of the lists. One may come several times.</summary>
    public static IEnumerable<long> IdsOf(IEnumerable<WorstList> lists, WorstSubject subject)
    {
        var entries = lists.Where(list => list.Subject == subject).SelectMany(list => list.Entries);
        return entries.Select(entry => entry.Id);
    }

    private static WorstList Find(
        string title,
        WorstSubject subject,
        string file,
        string errorColumn,
        Func<double?, string> format
    )
    {
        var idColumn = subject == WorstSubject.Frame ? "frame" : "id";
        var rows = File.Exists(file) ? DataFile.Read(file, idColumn, errorColumn) : [];

        // The queue gives up its smallest error first, so the largest remain without the file being held in memory.
        var largest = new PriorityQueue<long, double>();
        foreach (var row in rows)
        {
            var id = (long)row[0];
            var error = row[1];
            if (error > 0)
            {
                largest.Enqueue(id, error);
            }

            if (largest.Count > MaxEntries)
            {
                largest.Dequeue();
            }
        }

        var entries = largest
            .UnorderedItems.OrderByDescending(item => item.Priority)
            .Select(item => new WorstEntry(item.Element, format(item.Priority)));
        return new WorstList(title, subject, [.. entries]);
    }

    private static string FormatPixels(double? pixels) => NumberText.Significant(pixels, " px");
}
