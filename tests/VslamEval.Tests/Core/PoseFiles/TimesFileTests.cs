using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Tests.Core.PoseFiles;

public sealed class TimesFileTests : IDisposable
{
    private readonly Sandbox _box = new();
    private readonly WrittenPath _path = new(new Random(5));

    [Theory]
    [InlineData("s", "")]
    [InlineData("s image", "")]
    [InlineData("split", "")]
    [InlineData("split", "sec nsec")]
    [InlineData("date", "")]
    [InlineData("day-time", "")]
    [InlineData("zoned", "time")]
    [InlineData("index s 0.01", "")]
    [InlineData("index split", "")]
    [InlineData("index date", "")]
    [InlineData("image s", "")]
    [InlineData("0.01 s index", "exposure_time timestamp frame")]
    public void Stamps_are_found_among_other_columns(string fields, string header)
    {
        foreach (var separator in " ,;\t")
        {
            var lines = _path
                .Rows(fields)
                .Select(row => string.Join(separator, row))
                .Prepend(header.Replace(' ', separator));

            var rows = TimesFile.Read(_box.Write("times.txt", string.Join('\n', lines)));

            Assert.Equal(_path.Seconds, rows.Select(row => row.Stamp));
            var isNumbered = fields.Contains("index") || fields.StartsWith("image", StringComparison.Ordinal);
            Assert.Equal(isNumbered ? 3 : null, rows[3].Number);
        }
    }

    [Theory]
    [InlineData("1600000000,25\n1600000000,5\n")]
    [InlineData("1600000000,250000000\n1600000000,500000000\n")]
    [InlineData("1,600,000,000.25\n1,600,000,000.5\n")]
    [InlineData("1.600.000.000,25\n1.600.000.000,5\n")]
    [InlineData("1 600 000 000,25\n1 600 000 000,5\n")]
    [InlineData("2020-09-13 12:26:40,25\n2020-09-13 12:26:40,5\n")]
    [InlineData("13.09.2020 14:26:40.25 +0200\n13.09.2020 14:26:40.5 +0200\n")]
    [InlineData("2020-09-13T12:26:40.25Z\n2020-09-13T12:26:40.5Z\n")]
    [InlineData("3 1600000000.25\n9 1600000000.5\n")]
    public void A_stamp_may_be_spelled_in_any_locale(string text)
    {
        var rows = TimesFile.Read(_box.Write("times.txt", text));

        Assert.Equal([1_600_000_000.25m, 1_600_000_000.5m], rows.Select(row => row.Stamp));
    }

    [Theory]
    [InlineData("01/02/2020 03:04:05\n01/02/2020 03:04:06\n", "times.txt:1: column 1 is the date")]
    [InlineData("2020-02-30 03:04:05\n2020-02-30 03:04:06\n", "times.txt:1: column 1 is the date")]
    [InlineData("0.1\n#DIV/0!\n0.3\n", "times.txt:2: column 1 is \"#DIV/0!\"")]
    [InlineData("0.1s\n0.2\n0.3\n", "times.txt:1: column 1 is \"0.1s\"")]
    public void A_stamp_in_doubt_is_refused(string text, string cause) =>
        Assert.Contains(
            cause,
            Assert.Throws<InputException>(() => TimesFile.Read(_box.Write("times.txt", text))).Message
        );

    public void Dispose() => _box.Dispose();
}
