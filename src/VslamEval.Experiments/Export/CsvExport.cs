using System.Globalization;
using VslamEval.Evaluation;
using VslamEval.Files;
using VslamEval.Files.Tables;
using VslamEval.Steps;

namespace VslamEval.Experiments.Export;

/// <summary>
/// Writes each data file of an evaluation as CSV: one header line, and empty cells for what is unknown.
/// </summary>
internal static class CsvExport
{
    public const string MainFile = "trajectory.csv";

    /// <summary>A whole number below this fits a 64-bit integer, and is written without an exponent.</summary>
    private const double IntegerLimit = 9e18;

    public static void Write(
        StoredEvaluation evaluation,
        OutputFolder output,
        Action<Warning> warn,
        CancellationToken cancellation
    )
    {
        var builtIn = Evaluator.Steps(new EvaluationOptions()).SelectMany(step => step.Produces).ToHashSet();
        var produced = StepRecord.LoadAll(evaluation.Folder).SelectMany(record => record.Outputs.Keys);
        foreach (var table in produced.Where(file => StepContext.Matches("data/*.dat", file)))
        {
            var path = output[Path.ChangeExtension(table["data/".Length..], "csv")];
            try
            {
                var isBuiltIn = builtIn.Contains(table);
                WriteTable(
                    evaluation.PathOf(table),
                    path,
                    isBuiltIn ? AddedColumns(evaluation, table) : [],
                    cancellation
                );
            }
            catch (InputException error) when (!builtIn.Contains(table))
            {
                // A user's step may write a data file in any layout.
                File.Delete(path);
                warn(new Warning("table-skipped", $"{table} is not laid out as our tables are: {error.Message}"));
            }
        }
    }

    private static List<AddedColumn> AddedColumns(StoredEvaluation evaluation, string table)
    {
        // A data file's times start at 0, since a double cannot hold a date to the nanosecond.
        List<AddedColumn> columns =
        [
            new("nanoseconds", From: "frame", frame => Integer(evaluation.Sequence.Frame(frame).Time.Nanoseconds)),
        ];
        if (table == ResultFiles.Values)
        {
            columns.Add(new("name", From: "value", value => CsvCell.Text(evaluation.Summary.Values[value].Name)));
        }

        return columns;
    }

    private static void WriteTable(string source, string path, List<AddedColumn> added, CancellationToken cancellation)
    {
        var columns = DataFile.ReadColumns(source);
        if (columns.Length == 0 || columns.Distinct().Count() < columns.Length)
        {
            throw new Place(source).Error("no comment above the rows names each column once.");
        }

        added = added.FindAll(column => columns.Contains(column.From));
        using var file = new StreamWriter(path, append: false, TextFile.Utf8) { NewLine = "\n" };
        file.WriteLine(string.Join(',', columns.Select(Heading).Concat(added.Select(column => column.Name))));
        foreach (var row in DataFile.Read(source, columns))
        {
            cancellation.ThrowIfCancellationRequested();
            var addedCells = added.Select(column => column.CellOf((int)row[Array.IndexOf(columns, column.From)]));
            file.WriteLine(string.Join(',', row.Select(Cell).Concat(addedCells)));
        }
    }

    private static string Heading(string name) => name.All(char.IsAsciiLetterOrDigit) ? name : CsvCell.Text(name);

    private static string Cell(double number)
    {
        if (!double.IsFinite(number))
        {
            return "";
        }

        return double.IsInteger(number) && Math.Abs(number) < IntegerLimit
            ? Integer((long)number)
            : Number.Format(number);
    }

    private static string Integer(long number) => number.ToString(CultureInfo.InvariantCulture);

    /// <summary>A column that a data file cannot hold, which follows from a whole number in another.</summary>
    private sealed record AddedColumn(string Name, string From, Func<int, string> CellOf);
}
