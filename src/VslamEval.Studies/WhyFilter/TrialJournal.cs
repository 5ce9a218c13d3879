using System.Globalization;
using VslamEval.Files;
using VslamEval.Files.Tables;
using VslamEval.Results.WhyFilter;

namespace VslamEval.Studies.WhyFilter;

/// <summary>
/// The file with every outcome so far. It has a line for each trial of each cell, which is appended as that trial ends.
/// It is the study's raw data, and what an interrupted study resumes from. Several threads may add to it at once.
/// </summary>
internal sealed class TrialJournal : IDisposable
{
    public const string FileName = "trials.dat";

    // This is raised whenever the same seed would give other outcomes.
    private const int Revision = 1;
    private const string Title = "# Trials of vslameval study why-filter";
    private const string Legend =
        "# setting camera frames points trial, and then for each method: method x y z seconds boundSquared nees";

    // A line has the words of the legend: so many for the trial, and then so many for each method.
    private const int TrialWords = 5;
    private const int MethodWords = 7;

    private readonly Lock _gate = new();
    private readonly Dictionary<TrialKey, List<Outcome>> _outcomes = [];
    private readonly StreamWriter _file;

    /// <summary>
    /// Opens the journal in a folder, or starts one. It refuses a file that this study cannot continue.
    /// </summary>
    public TrialJournal(string folder, WhyFilterStudy study)
    {
        var path = Path.Combine(folder, FileName);
        var heading = HeadingOf(study);
        var lines = File.Exists(path)
            ? Limits.WithinMemory(new Place(path), () => Load(path, heading))
            : [heading, Legend];

        // Writing the lines back removes any that was cut off, so that the next one starts on a line of its own.
        AtomicFile.WriteText(path, writer =>
        {
            foreach (var line in lines)
            {
                writer.WriteLine(line);
            }
        });
        _file = new StreamWriter(path, append: true, TextFile.Utf8);
    }

    /// <summary>The number of trials in the file, over all cells.</summary>
    public int Count => _outcomes.Count;

    /// <summary>The outcome of each method in one trial, or null if that trial has not been run.</summary>
    public List<Outcome>? Find(Cell cell, int trial)
    {
        lock (_gate)
        {
            return _outcomes.GetValueOrDefault(new TrialKey(cell, trial));
        }
    }

    /// <summary>Records the outcome of each method in one trial.</summary>
    public void Add(List<Outcome> outcomes)
    {
        var line = Format(outcomes);
        lock (_gate)
        {
            _outcomes[KeyOf(outcomes)] = outcomes;
            _file.Write(line + "\n");
            _file.Flush();
        }
    }

    public void Dispose() => _file.Dispose();

    private static TrialKey KeyOf(List<Outcome> outcomes) => new(outcomes[0].Cell, outcomes[0].Trial);

    /// <summary>The first line, which holds all that the outcomes depend on besides their cell and number.</summary>
    private static string HeadingOf(WhyFilterStudy study)
    {
        var filter = study.PlainFilter ? ", plain filter" : "";
        return FormattableString.Invariant($"{Title}, revision {Revision}, seed {study.Seed}{filter}");
    }

    /// <summary>Takes in the trials of an earlier run, and returns the whole lines of its file.</summary>
    private List<string> Load(string path, string heading)
    {
        RequireHeading(path, heading);

        // A line that a crash has cut off lacks its line break. It is dropped, and its trial is run again.
        var lines = new List<string>();
        foreach (var line in TextLine.ReadAll(path).Where(line => !line.LacksLineBreak))
        {
            var text = line.Text.Trim();
            if (text.Length > 0 && !text.StartsWith('#'))
            {
                var outcomes = Parse(text, line.Place);
                _outcomes[KeyOf(outcomes)] = outcomes;
            }

            lines.Add(line.Text);
        }

        return lines;
    }

    private static void RequireHeading(string path, string expectedHeading)
    {
        var firstLine = TextLine.ReadAll(path).First();
        var heading = firstLine.LacksLineBreak ? "" : firstLine.Text.TrimEnd();
        if (heading == expectedHeading)
        {
            return;
        }

        var isJournal = heading.StartsWith(Title, StringComparison.Ordinal);
        var problem = isJournal
            ? "these trials are of another seed, filter or version, and cannot be continued."
            : "this command did not write that file, so it leaves it alone.";
        throw new Place(path).Error($"{problem} Choose another folder with --out.");
    }

    private static string Format(List<Outcome> outcomes)
    {
        var (cell, trial) = KeyOf(outcomes);
        var methods = string.Join(' ', outcomes.Select(FormatMethod));
        return $"{cell.Setting} {cell.Camera} {cell.Frames} {cell.Points} {trial} {methods}";
    }

    private static string FormatMethod(Outcome outcome)
    {
        var error = outcome.Error;
        double[] numbers = [error.X, error.Y, error.Z, outcome.Seconds, outcome.Bound, outcome.Nees];
        return $"{outcome.Method} {string.Join(' ', numbers.Select(Number.Format))}";
    }

    private static List<Outcome> Parse(string line, Place place)
    {
        // Without separators, the line is split at any white space.
        var words = line.Split(separator: default(char[]), StringSplitOptions.RemoveEmptyEntries);
        var methods = words.Skip(TrialWords).Chunk(MethodWords).ToList();
        var startsWithBothEstimators = methods is [[StudyCell.Ba, ..], [StudyCell.Filter, ..], ..];
        if (!startsWithBothEstimators || methods[^1].Length != MethodWords)
        {
            throw Damaged(place);
        }

        var cell = new Cell(
            Setting: words[0],
            IsStereo: words[1] == StudyCell.Stereo,
            Frames: (int)ParseNumber(words[2], place),
            Points: (int)ParseNumber(words[3], place)
        );
        var trial = (int)ParseNumber(words[4], place);
        return methods.ConvertAll(method => ParseMethod(method, cell, trial, place));
    }

    private static Outcome ParseMethod(string[] words, Cell cell, int trial, Place place)
    {
        var numbers = Array.ConvertAll(words[1..], word => ParseNumber(word, place));
        var error = new Vector3d(numbers[0], numbers[1], numbers[2]);
        return new Outcome(cell, words[0], trial, error, Seconds: numbers[3], Bound: numbers[4], Nees: numbers[5]);
    }

    private static double ParseNumber(string word, Place place)
    {
        if (!double.TryParse(word, CultureInfo.InvariantCulture, out var number))
        {
            throw Damaged(place);
        }

        return number;
    }

    private static InputException Damaged(Place place) =>
        place.Error("this line is damaged. Delete it, and its trial is run again.");

    private readonly record struct TrialKey(Cell Cell, int Trial);
}
