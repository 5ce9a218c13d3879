using VslamEval.Files.Tables;
using VslamEval.Steps;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Tests.Core;

/// <summary>The limits of text tables, with the numbers that the manual states.</summary>
public sealed class TableLimitTests : IDisposable
{
    private const int LineLength = 1_048_576;
    private const string Row = "0 1 2 3 0 0 0 1\n";

    private readonly Sandbox _box = new();

    [Fact]
    public void Lines_of_every_length_up_to_the_limit_are_read_whole()
    {
        int[] lengths = [0, 32_766, 32_767, 32_768, 1, 100_000, LineLength, 5, LineLength];
        var lines = lengths.Select((length, index) => new string((char)('a' + index), length)).ToList();
        var path = _box.Write("f.txt", string.Join("\r\n", lines));

        Assert.Equal(lines, TextLine.ReadAll(path).Select(line => line.Text));
    }

    [Theory]
    [InlineData("1", LineLength + 1, 2, "limit of 1,048,576 characters")]
    [InlineData("1 ", 10_001, 2, "limit of 10,000 columns")]
    [InlineData("#\n", 1_000_000, 1_000_001, "limit of 1,000,000 lines")]
    public void A_table_beyond_a_limit_is_refused_at_its_line(string piece, int count, int line, string cause)
    {
        var path = _box.WriteRepeated("f.txt", "# title\n", piece, count, $"\n{Row}");

        Bulk.IsRefused(() => PoseFile.Load(path), $"{path}:{line}", cause);
        Bulk.IsRefused(() => TimesFile.Read(path), $"{path}:{line}", cause);
    }

    [Fact]
    public void A_header_of_too_many_long_lines_is_refused()
    {
        var path = _box.WriteRepeated("f.txt", "", new string('#', 1_000_000) + "\n", 51, Row);

        Bulk.IsRefused(() => PoseFile.Load(path), $"{path}:51", "limit of 50,000,000 characters");
    }

    [Theory]
    [InlineData(' ')]
    [InlineData('(')]
    [InlineData('[')]
    public void Column_names_are_found_above_a_comment_of_the_greatest_length(char filler)
    {
        var comment = $"# a{new string(filler, LineLength - 4)}b\n";
        var path = _box.Write("f.txt", $"# time [s] qx qy qz qw x (m) y (m) z (m)\n{comment}0 0 0 0 1 4 5 6\n");

        Assert.Equal(new Vector3d(4, 5, 6), PoseFile.Load(path).Rows.Single().Pose!.Value.Translation);
    }

    [Fact]
    public void A_table_may_end_in_more_zeros_than_a_line_has_characters()
    {
        var path = _box.Write("f.txt", Row);
        Bulk.PadWithZeros(path, 3 * LineLength);

        Assert.Single(PoseFile.Load(path).Rows);
    }

    [Theory]
    [InlineData("# a b\n1 ", "2", LineLength, "limit of 1,048,576 characters")]
    [InlineData("# a b\n1 ", "x", 100_000, "column 2 holds no number")]
    [InlineData("# a c\n1 ", "2", 1, "no column \"b\"")]
    public void A_damaged_data_file_is_refused_at_its_line(string start, string piece, int count, string cause)
    {
        var path = _box.WriteRepeated("f.dat", start, piece, count, "\n");

        Bulk.IsRefused(() => DataFile.Read(path, "b").ToList(), $"{path}:2", cause);
    }

    [Fact]
    public async Task An_endless_device_and_a_pipe_without_a_writer_are_refused()
    {
        await _box.Command("mkfifo", "pipe").EndsWithAsync(0);
        File.CreateSymbolicLink(_box["link"], _box["pipe"]);

        foreach (var path in new[] { "/dev/zero", "/dev/urandom", _box["pipe"], _box["link"] })
        {
            Bulk.IsRefused(() => PoseFile.Load(path), path, "a pipe or a device");
        }
    }

    public void Dispose() => _box.Dispose();
}
