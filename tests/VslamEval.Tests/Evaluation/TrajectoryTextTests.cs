using System.Globalization;
using System.Text;
using static VslamEval.Tests.Evaluation.MadeTrajectory;
using static VslamEval.Tests.Evaluation.ScoreAndImport;

namespace VslamEval.Tests.Evaluation;

/// <summary>
/// However a trajectory file is saved or damaged, it must give the metrics of the clean file, or say what is wrong. It
/// must never give other numbers in silence.
/// </summary>
public sealed class TrajectoryTextTests : IDisposable
{
    private readonly ScoreAndImport _routes = new();

    [Theory]
    [InlineData("trailing and repeated spaces")]
    [InlineData("tabs")]
    [InlineData("commas")]
    [InlineData("commas with spaces, quotes and one at the end")]
    [InlineData("semicolons with decimal commas")]
    [InlineData("tabs with decimal commas")]
    [InlineData("crlf and a byte-order mark")]
    [InlineData("carriage returns alone")]
    [InlineData("utf-16")]
    [InlineData("blank lines and comments")]
    [InlineData("a title and a header without #")]
    [InlineData("a header that names w first")]
    [InlineData("4 more columns")]
    [InlineData("9 more columns")]
    [InlineData("12 more columns")]
    [InlineData("no final line break")]
    [InlineData("euroc")]
    public async Task A_file_as_people_save_it_gives_the_same_metrics(string form)
    {
        var rows = TumRows(Estimate);
        var encoding = form == "utf-16" ? Encoding.Unicode : null;

        var clean = await _routes.BothAgreeAsync(TextOf(rows));
        var saved = await _routes.BothAgreeAsync(SavedAs(form, rows), encoding: encoding);

        AssertSameMetrics(clean, saved);
    }

    [Theory]
    [InlineData(40, "4.0 1 2 3 0 0 1", "estimate.txt:41: this line has 7 columns, and the others have 8")]
    [InlineData(0, "0.0 1 2 0 0 0 1", "estimate.txt:1: this line has 7 columns")]
    [InlineData(40, "4.0 1 2 3m 0 0 0 1", "estimate.txt:41: column 4 is \"3m\"")]
    [InlineData(40, "4.0 1 2 3 0 0 0 3", "estimate.txt:41: the quaternion has length 3")]
    public void A_damaged_line_is_an_error_with_its_file_and_line(int index, string line, string expected)
    {
        var rows = TumRows(Estimate);
        rows[index] = [line];

        _routes.BothRefuse(TextOf(rows), expected);
    }

    [Fact]
    public void A_column_missing_throughout_is_an_error()
    {
        static string[] WithoutZ(string[] row) => [.. row[..3], .. row[4..]];

        _routes.BothRefuse(TextOf(TumRows(Estimate).Select(WithoutZ)), "estimate.txt:1: the rows have 7 columns");
    }

    [Theory]
    [InlineData(3, false)]
    [InlineData(30, false)]
    [InlineData(8, true)]
    public async Task A_cut_off_last_line_is_named_and_never_read_as_a_shorter_number(int lostCharacters, bool isKitti)
    {
        var whole = isKitti ? KittiText(Estimate) : TumText(Estimate);

        var summary = await _routes.BothAgreeAsync(whole[..^lostCharacters], warnings: "cut-off");

        Assert.Equal(0.99, summary.Number("trajectory.coverage"));
        Assert.Contains("estimate.txt:100: the last line is cut off", FirstWarningOf(summary));
    }

    public void Dispose() => _routes.Dispose();

    /// <summary>
    /// The text of TUM rows in one of the forms that editors, spreadsheets and other tools give them.
    /// </summary>
    private static string SavedAs(string form, List<string[]> rows)
    {
        var text = TextOf(rows);
        return form switch
        {
            "trailing and repeated spaces" => "  " + text.Replace(" ", "   ").Replace("\n", " \n"),
            "tabs" => text.Replace(' ', '\t'),
            "commas" => text.Replace(' ', ','),
            "commas with spaces, quotes and one at the end" => TextOf(rows.Select(QuotedWithCommas)),
            "semicolons with decimal commas" => "sep=;\n" + text.Replace(' ', ';').Replace('.', ',') + ";;;;;;;\n",
            "tabs with decimal commas" => text.Replace(' ', '\t').Replace('.', ','),
            "crlf and a byte-order mark" or "utf-16" => '\uFEFF' + text.Replace("\n", "\r\n"),
            "carriage returns alone" => text.Replace('\n', '\r'),
            "blank lines and comments" => "\n# 1 2 3\n" + text.Replace("\n", " # remark\n\n% more\n"),
            "a title and a header without #" => "Run 3 of 5\ntimestamp tx ty tz qx qy qz qw\n" + text,
            "a header that names w first" => "time [s],x,y,z,qw,qx,qy,qz\n" + CsvOf(rows.Select(WithWFirst)),
            "4 more columns" => TextOf(rows.Select(row => WithMoreColumns(row, count: 4))),
            "9 more columns" => TextOf(rows.Select(row => WithMoreColumns(row, count: 9))),
            "12 more columns" => TextOf(rows.Select(row => WithMoreColumns(row, count: 12))),
            "no final line break" => text.TrimEnd(),
            "euroc" => CsvOf(rows.Select(AsEurocRow)),
            _ => throw new ArgumentOutOfRangeException(nameof(form)),
        };
    }

    private static string CsvOf(IEnumerable<string[]> rows) => TextOf(rows).Replace(' ', ',');

    private static string[] QuotedWithCommas(string[] row) => Array.ConvertAll(row, cell => $"\"{cell}\",");

    private static string[] WithMoreColumns(string[] row, int count) => [.. row, .. Enumerable.Repeat("1e-4", count)];

    /// <summary>EuRoC has nanoseconds, w first, and nine more columns for the velocity and the biases.</summary>
    private static string[] AsEurocRow(string[] row)
    {
        var nanoseconds = decimal.Parse(row[0], CultureInfo.InvariantCulture) * 1e9m;
        return [$"{nanoseconds:0}", .. WithWFirst(row)[1..], .. Enumerable.Repeat("0", 9)];
    }
}
