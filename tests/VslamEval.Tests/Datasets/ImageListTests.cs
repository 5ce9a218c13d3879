using VslamEval.Datasets.Recorded.Layouts;

namespace VslamEval.Tests.Datasets;

/// <summary>Lists of images are read as people save them, and no row is left out without its line.</summary>
public sealed class ImageListTests : IDisposable
{
    private readonly RecordingBox _box = new();

    [Theory]
    [InlineData("first-row-dropped/stray-cell")]
    [InlineData("image-list-text-columns/associations")]
    [InlineData("image-list-text-columns/spaces")]
    [InlineData("image-list-text-columns/euroc")]
    public void Text_beside_an_image_loses_no_frame(string name)
    {
        _box.Files.CopyFixture($"cases/files/{name}");

        var imported = _box.Import(
            name.EndsWith("euroc", StringComparison.Ordinal) ? EurocFolder.Read : TumFolder.Read,
            "."
        );

        Assert.Equal([1305031200m, 1305031200.1m, 1305031200.2m], imported.Seconds());
    }

    [Fact]
    public void A_typo_in_the_first_time_is_an_error_at_line_1()
    {
        _box.Files.CopyFixture("cases/files/first-row-dropped/typo");

        Assert.Contains(
            "rgb.txt:1: the row \"13O5031200.000000 rgb/0.png\" has no time",
            _box.Refusal(TumFolder.Read, ".")
        );
    }

    /// <summary>In a row, {0} is the tenths of a second and the image's number, and {1} the row's index.</summary>
    [Theory]
    [InlineData("", "1305031200.{0}\trgb/a {0}.png")]
    [InlineData("", "1305031200,{0} rgb/a {0}.png")]
    [InlineData("Zeit;Bild", "1305031200,{0};rgb\\a {0}.png;;")]
    [InlineData("Run 2 of 2024\ntime,file", "\"1305031200,{0}\",\"rgb/a {0}.png\"")]
    [InlineData("", "\"1,305,031,200.{0}\",rgb/a {0}.png")]
    [InlineData("", "1 305 031 200,{0};rgb/a {0}.png")]
    [InlineData(",timestamp,filename", "{1},1305031200.{0},rgb/a {0}.png")]
    [InlineData("filename,timestamp", "\"rgb/a {0}.png\",1305031200.{0}")]
    [InlineData("index,filename,timestamp", "{1},rgb/a {0}.png,1305031200.{0}")]
    [InlineData("", "1305031200 {0}00000000 rgb/a {0}.png")]
    [InlineData("sec,usec,file", "1305031200,{0}00000,rgb/a {0}.png")]
    [InlineData("#timestamp [ns],camera,file", "1305031200{0}00000000,cam0,rgb/a {0}.png,8.5")]
    [InlineData("", "1305031200.{0} rgb/a {0}.png # like rgb/b.png")]
    [InlineData("", "2011-05-10 12:40:00.{0} rgb/a {0}.png")]
    [InlineData(",time,file", "{1},2011-05-10T14:40:00.{0}+02:00,rgb/a {0}.png")]
    [InlineData("", "1.305031200{0}e9 ./rgb/a {0}.png")]
    public void Each_spelling_gives_the_same_frames_without_a_warning(string header, string rowFormat)
    {
        _box.Images("rgb/a {0}.png", 1, 2, 3);
        var rows = Enumerable.Range(0, 3).Select(index => string.Format(null, rowFormat, index + 1, index));
        _box.Files.Write("rgb.txt", $"{header}\r\n{string.Join("\r\n", rows)}");

        var imported = _box.Import(TumFolder.Read, ".");

        Assert.Equal([1305031200.1m, 1305031200.2m, 1305031200.3m], imported.Seconds());
        Assert.Equal([1, 2, 3], imported.Greys());
        Assert.Empty(imported.Codes());
    }

    [Theory]
    [InlineData("10.1 rgb/1.png\n#DIV/0! rgb/2.png\n10.3 rgb/3.png", "rgb.txt:2: ", "no time")]
    [InlineData("10.1\n10.2 rgb/2.png\n10.3 rgb/3.png", "rgb.txt:1: ", "names no image")]
    [InlineData("10.1 rgb/1.pgn\n10.2 rgb/2.png\n10.3 rgb/3.png", "rgb.txt:1: ", "names no image")]
    [InlineData("rgb/1.png\n10.2 rgb/2.png\n10.3 rgb/3.png", "rgb.txt:1: ", "no time")]
    [InlineData("0,1O.1,rgb/1.png\n1,10.2,rgb/2.png\n2,10.3,rgb/3.png", "rgb.txt:1: ", "no time")]
    [InlineData("10.1 rgb/1.png\n10.2 rgb/my 2.png", "rgb.txt:2: ", "rgb/my 2.png. Restore it")]
    [InlineData("1.3e9 rgb/1.png\n1.3e9 rgb/2.png\n1.3e9 rgb/3.png", "rgb.txt:2: ", "only 1 different times")]
    [InlineData("10.1 20.1 rgb/1.png\n10.2 20.2 rgb/2.png", "rgb.txt:1: ", "which is its time")]
    [InlineData("0,01/02/2024 10:00:00,rgb/1.png\n1,01/02/2024 10:00:01,rgb/2.png", "rgb.txt:1: ", "no time")]
    [InlineData("10.1;rgb/1.png\n#####;rgb/2.png\n10.3;rgb/3.png", "rgb.txt:2: ", "no time")]
    [InlineData("10.1 rgb/1.png\n7e28 rgb/2.png", "rgb.txt:2: ", "out of range")]
    public void A_row_that_cannot_be_read_is_refused_at_its_line(string list, string place, string cause)
    {
        _box.Images("rgb/{0}.png", 1, 2, 3);
        _box.Files.Write("rgb.txt", list);

        var message = _box.Refusal(TumFolder.Read, ".");

        Assert.Contains(place, message);
        Assert.Contains(cause, message);
    }

    [Fact]
    public void Rows_that_are_left_out_are_counted_with_their_lines()
    {
        _box.Images("rgb/{0}.png", 1, 2, 3);
        _box.Files.Write("rgb.txt", "10.2 rgb/2.png\n10.1 rgb/1.png\n# 10.15 rgb/9.png\n10.2 rgb/3.png\nTotal: 3\n");

        var imported = _box.Import(TumFolder.Read, ".");

        Assert.Equal([1, 2], imported.Greys());
        Assert.Contains("rgb.txt:4: 1 rows repeat", imported.Message("repeated-stamps"));
        Assert.Contains("rgb.txt:5: 1 rows name no image", imported.Message("skipped-rows"));
    }

    public void Dispose() => _box.Dispose();
}
