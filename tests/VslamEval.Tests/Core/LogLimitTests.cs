namespace VslamEval.Tests.Core;

/// <summary>A log's large elements are streamed, and its writer keeps to the limits of its reader.</summary>
public sealed class LogLimitTests : IDisposable
{
    private const int ValueLength = 2_097_152;
    private const int Elements = 4_000_000;

    private const string Pose = "x=\"0\" y=\"0\" z=\"0\" qw=\"1\" qx=\"0\" qy=\"0\" qz=\"0\"";
    private const string Landmark = "<landmark id=\"1\" x=\"1\" y=\"2\" z=\"3\"/>";

    private readonly Sandbox _box = new();
    private readonly SequenceReader _reader;

    public LogLimitTests()
    {
        _reader = SequenceReader.Open(MadeSequence.Still(_box["s"], frames: 2).Folder);
    }

    [Fact]
    public void A_frame_is_read_up_to_the_limit_of_elements_and_refused_beyond()
    {
        var start = "<slamLog>\n<frame index=\"0\">";
        var end = "</frame>\n<frame index=\"1\">" + Bulk.Repeat("<landmark/>", Elements + 1) + "</frame></slamLog>";
        var path = _box.WriteRepeated("log.xml", start, "<landmark/>", Elements, end);
        using var log = LogReader.Open(path).WithoutLandmarks();
        using var frames = log.ReadFrames().GetEnumerator();

        Assert.True(frames.MoveNext());
        Bulk.IsRefused(() => frames.MoveNext(), $"{path}:3", "<frame> has more than the limit of 4,000,000 elements");
    }

    [Theory]
    [InlineData($"<frame index=\"1\"><pose {Pose}/>{Landmark}")]
    [InlineData($"<frame index=\"1\"><pose {Pose}/><landm")]
    [InlineData($"<final><pose frame=\"0\" {Pose}/>{Landmark}")]
    public void Nothing_counts_of_an_element_in_which_the_log_stops(string end)
    {
        using var log = LogReader.Open(_box.Write("log.xml", $"<slamLog><frame index=\"0\"/>{end}"));

        Assert.Equal([0], log.ReadFrames().Select(frame => frame.Index));
        Assert.True(log.IsCutOff);
        Assert.Empty(log.FinalPoses);
        Assert.Empty(log.FinalLandmarks);
    }

    [Fact]
    public void A_log_with_a_large_frame_may_end_in_more_zeros_than_any_tag_has_characters()
    {
        const int Count = 300_000;
        var start = "<slamLog><frame index=\"0\">";
        var path = _box.WriteRepeated("log.xml", start, "<removed id=\"1\"/>", Count, "</frame><frame ind");
        Bulk.PadWithZeros(path, 20_000_000);
        using var log = LogReader.Open(path);

        Assert.Equal(Count, log.ReadFrames().Single().Removed.Count);
        Assert.True(log.IsCutOff);
    }

    [Fact]
    public void A_second_pose_in_a_frame_is_refused()
    {
        var path = _box.Write(
            "log.xml",
            $"<slamLog><frame index=\"0\"><pose {Pose}/>\n<pose {Pose}/></frame></slamLog>"
        );
        using var log = LogReader.Open(path);

        Bulk.IsRefused(() => log.ReadFrames().ToList(), $"{path}:2", "<frame> has a second <pose>");
    }

    [Fact]
    public void The_writer_takes_only_names_that_read_back()
    {
        var longest = new string('x', ValueLength);
        using (var writer = LogWriter.Create(_box["log"], longest, _reader))
        {
            writer.BeginFrame(0);
            writer.LogValue(longest, 1);
            writer.LogValue("a\u0001", 2);
            Assert.Throws<ArgumentException>(() => writer.LogValue(longest + "x", 3));
            Assert.Throws<ArgumentException>(() => writer.LogValue(new string('"', ValueLength), 4));
            Assert.Throws<ArgumentException>(() => writer.LogValue("a\u0002", 5));
            writer.EndFrame();
        }

        Assert.Throws<ArgumentException>(() => LogWriter.Create(_box["log"], longest + "x", _reader));

        using var log = LogReader.Open(_box["log"]);
        Assert.Equal(longest, log.System);
        Assert.Equal(new Dictionary<string, double> { [longest] = 1, ["a?"] = 2 }, log.ReadFrames().Single().Values);
    }

    [Fact]
    public void No_parameter_makes_a_log_unreadable()
    {
        _reader.Parameters.GetString("vocabulary", new string('"', ValueLength));
        _reader.Parameters.GetInt("", 1);
        _reader.Parameters.GetInt("size", 2);
        _reader.Parameters.GetInt("size ", 3);
        using (var writer = LogWriter.Create(_box["log"], "system", _reader))
        {
            writer.BeginFrame(0);
            writer.EndFrame();
        }

        using var log = LogReader.Open(_box["log"]);
        Assert.Single(log.ReadFrames());
        Assert.Equal(["size", "vocabulary"], log.Experiment!.Parameters.Select(parameter => parameter.Name));
    }

    [Fact]
    public void The_writer_refuses_the_first_entry_too_many_for_a_frame()
    {
        using var writer = LogWriter.Create(_box["log"], "system", _reader);
        writer.BeginFrame(0);
        writer.LogFeature(1, new Pixel(1, 1));
        for (var i = 1; i < Elements; i++)
        {
            writer.LogUnbounded(1, new Vector3d(i, 0, 1));
        }

        var error = Assert.Throws<InvalidOperationException>(() => writer.LogRemoved(1));
        Assert.Contains("limit of 4,000,000", error.Message);
    }

    public void Dispose()
    {
        _reader.Dispose();
        _box.Dispose();
    }
}
