using System.Globalization;

namespace VslamEval.Studies;

/// <summary>Every outcome so far, a line for each cell's trial, appended as it ends. That is what a study resumes from, and its raw data.</summary>
internal sealed class TrialJournal : IDisposable
{
    public const string FileName = "trials.dat";

    // Raised when the same seed would give other outcomes.
    private const int Revision = 1;
    private const string Title = "# Trials of vslameval study why-filter";

    private readonly Dictionary<(Cell, int), List<Outcome>> _outcomes = [];
    private readonly StreamWriter _file;

    public TrialJournal(string folder, WhyFilterStudy study)
    {
        var (path, heading) = (
            Path.Combine(folder, FileName),
            FormattableString.Invariant(
                $"{Title}, revision {Revision}, seed {study.Seed}{(study.PlainFilter ? ", plain filter" : "")}"
            )
        );
        var lines = File.Exists(path) ? File.ReadAllText(path).Split('\n')[..^1] : [];
        if (File.Exists(path) && lines.FirstOrDefault()?.TrimEnd() != heading)
        {
            throw new Place(path).Error(
                lines is [var first, ..] && first.StartsWith(Title, StringComparison.Ordinal)
                    ? "these trials are of another seed, filter or version, and cannot be continued. Choose another folder with --out."
                    : "this command did not write that file, so it leaves it alone. Choose another folder with --out."
            );
        }

        // A line that a crash has cut off lacks its break, and is done again.
        lines =
            lines.Length > 0
                ? lines
                :
                [
                    heading,
                    "# setting camera frames points trial, and then for each method: method x y z seconds boundSquared nees",
                ];
        foreach (var (number, line) in lines.Index().Where(line => line.Item.Trim() is not ([] or ['#', ..])))
        {
            var outcomes = Parse(line, new(path, number + 1));
            _outcomes[(outcomes[0].Cell, outcomes[0].Trial)] = outcomes;
        }

        AtomicFile.WriteText(path, string.Concat(lines.Select(line => line + "\n")));
        _file = new(path, append: true, TextFile.Utf8);
    }

    public int Count => _outcomes.Count;

    public List<Outcome>? Find(Cell cell, int trial)
    {
        lock (_outcomes)
        {
            return _outcomes.GetValueOrDefault((cell, trial));
        }
    }

    public void Add(List<Outcome> outcomes)
    {
        var (cell, trial) = (outcomes[0].Cell, outcomes[0].Trial);
        var methods = outcomes.Select(outcome =>
            $"{outcome.Method} {string.Join(' ', ((double[])[outcome.Error.X, outcome.Error.Y, outcome.Error.Z, outcome.Seconds, outcome.Bound, outcome.Nees]).Select(Number.Format))}"
        );
        lock (_outcomes)
        {
            _outcomes[(cell, trial)] = outcomes;
            _file.Write(
                $"{cell.Setting} {cell.Camera} {cell.Frames} {cell.Points} {trial} {string.Join(' ', methods)}\n"
            );
            _file.Flush();
        }
    }

    public void Dispose() => _file.Dispose();

    private static List<Outcome> Parse(string line, Place place)
    {
        var words = line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        InputException Damaged() => place.Error("this line is damaged. Delete it, and its trial is run again.");
        double Real(string word) =>
            double.TryParse(word, CultureInfo.InvariantCulture, out var value) ? value : throw Damaged();
        var cell =
            words.Length >= 19 && words.Length % 7 == 5 && (words[5], words[12]) is (Trial.Ba, Trial.Filter)
                ? new Cell(words[0], words[1] == "stereo", (int)Real(words[2]), (int)Real(words[3]))
                : throw Damaged();
        return
        [
            .. words[5..]
                .Chunk(7)
                .Select(part => new Outcome(
                    cell,
                    part[0],
                    (int)Real(words[4]),
                    new(Real(part[1]), Real(part[2]), Real(part[3])),
                    Real(part[4]),
                    Real(part[5]),
                    Real(part[6])
                )),
        ];
    }
}
