using System.Globalization;
using VslamEval.Evaluation.Scoring;
using VslamEval.Trajectories.PoseFiles;
using static VslamEval.Tests.Evaluation.MadeTrajectory;
using static VslamEval.Tests.Evaluation.ScoreAndImport;

namespace VslamEval.Tests.Evaluation;

/// <summary>Stamps in other units, orders or clocks, or none at all, must never pair the wrong poses.</summary>
public sealed class TrajectoryTimeTests : IDisposable
{
    /// <summary>The start, in Unix time, of the clock in an exported sequence.</summary>
    private const decimal ExportEpoch = 1_500_000_000;

    private readonly ScoreAndImport _routes = new();

    [Theory]
    [InlineData(1e3, "0")]
    [InlineData(1e6, "0")]
    [InlineData(1e9, "0")]
    [InlineData(1e9, "0.000000")]
    public async Task Other_time_units_give_the_same_metrics_with_a_warning(double unitsPerSecond, string format)
    {
        string[] InOtherUnit(string[] row)
        {
            var stamp = decimal.Parse(row[0], CultureInfo.InvariantCulture) * (decimal)unitsPerSecond;
            return [stamp.ToString(format, CultureInfo.InvariantCulture), .. row[1..]];
        }

        decimal[] epochs = [0, ExportEpoch];
        foreach (var epoch in epochs)
        {
            _routes.SetTruth(Truth, epoch);
            var rows = TumRows(Estimate, epoch);

            var inSeconds = await _routes.BothAgreeAsync(TextOf(rows));
            var inOtherUnit = await _routes.BothAgreeAsync(TextOf(rows.Select(InOtherUnit)), warnings: "time-unit");

            AssertSameMetrics(inSeconds, inOtherUnit);
        }
    }

    [Fact]
    public async Task Unsorted_and_repeated_stamps_are_sorted_and_matched_once()
    {
        var rows = TumRows(Estimate);
        var everyOtherTwice = rows.SelectMany((row, i) => Enumerable.Repeat(row, 1 + i % 2));

        var clean = await _routes.BothAgreeAsync(TextOf(rows));
        var unsorted = await _routes.BothAgreeAsync(TextOf(Shuffled(rows)), warnings: "unsorted-stamps");
        var repeated = await _routes.BothAgreeAsync(TextOf(everyOtherTwice), warnings: "repeated-stamps");

        AssertSameMetrics(clean, unsorted);
        AssertSameMetrics(clean, repeated);
    }

    [Fact]
    public async Task Stamps_that_do_not_overlap_are_an_error_with_both_ranges_and_the_offset_that_mends_it()
    {
        var late = TumText(Estimate, epoch: 250.5m);

        _routes.BothRefuse(late, "runs from 250.5 to 260.4 s", "from 0 to 9.9 s", "--offset=-250.5");

        var onTime = await _routes.BothAgreeAsync(TumText(Estimate));
        var mended = await _routes.BothAgreeAsync(late, offset: -250.5m);
        AssertSameMetrics(onTime, mended);
    }

    [Fact]
    public async Task Times_that_carry_an_exports_epoch_are_imported_without_an_offset()
    {
        var estimate = _routes.WriteEstimate(TumText(Estimate, ExportEpoch));

        _routes.Import(estimate);
        var summary = await _routes.EvaluateAsync();

        Assert.Equal(1, summary.Number("trajectory.coverage"));
    }

    [Fact]
    public async Task KITTI_files_of_unequal_length_are_never_cut_to_fit()
    {
        static List<string[]> WithoutFrame30(IEnumerable<string[]> rows) => [.. rows.Where((_, frame) => frame != 30)];
        var shorterKitti = TextOf(WithoutFrame30(KittiRows(Estimate)));
        var shorterTum = WithoutFrame30(TumRows(Estimate));

        // A file of the right length pairs by row.
        var wholeTum = await _routes.BothAgreeAsync(TumText(Estimate));
        var wholeKitti = await _routes.BothAgreeAsync(KittiText(Estimate));
        AssertSameMetrics(wholeTum, wholeKitti);

        // A shorter one is refused, until it is given its times.
        _routes.BothRefuse(shorterKitti, "99", "100", "--times");
        var timesFile = _routes.Box.Write("times.txt", TextOf(shorterTum.Select(row => row[..1])));
        var withOwnTimes = await _routes.BothAgreeAsync(TextOf(shorterTum));
        var withGivenTimes = await _routes.BothAgreeAsync(shorterKitti, timesFile: timesFile);
        AssertSameMetrics(withOwnTimes, withGivenTimes);

        // If the truth has no times either, both options are asked for.
        _routes.Box.Write("truth.txt", KittiText(Estimate));
        var request = _routes.RequestFor(_routes.WriteEstimate(shorterKitti));
        var error = Assert.Throws<InputException>(() => FileScore.Of(request));
        Assert.Contains("--times and --truth-times", error.Message);
    }

    [Theory]
    [InlineData("frame,stamp\n0,1403636579000000000\n1,1403636579200000000\n", "1403636579200000000")]
    [InlineData("0,1403636579000000000\n1,1403636579200000000\n", "1403636579200000000")]
    [InlineData("0\n0,1\n", "0.1")]
    [InlineData("7 0.5\n8 0.6\n", "0.6")]
    public void A_file_of_times_may_count_its_rows_or_have_decimal_commas(string text, string secondStamp)
    {
        var file = _routes.Box.Write("times.txt", text);

        var times = TimesFile.Read(file);

        Assert.Equal(decimal.Parse(secondStamp, CultureInfo.InvariantCulture), times[1].Stamp);
    }

    public void Dispose() => _routes.Dispose();

    private static string[][] Shuffled(List<string[]> rows)
    {
        var random = new Random(1);
        var sortKeys = new int[rows.Count];
        for (var i = 0; i < sortKeys.Length; i++)
        {
            sortKeys[i] = random.Next();
        }

        string[][] shuffled = [.. rows];
        Array.Sort(sortKeys, shuffled);
        return shuffled;
    }
}
