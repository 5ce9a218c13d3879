using System.Globalization;

namespace VslamEval.Tests.Core;

public sealed class LogTests : IDisposable
{
    private static readonly Pose SomePose = new Random(1).Pose();

    private readonly Sandbox _box = new();
    private readonly SequenceReader _reader;

    public LogTests() => _reader = SequenceReader.Open(MadeSequence.Still(_box["s"], 4).Folder);

    [Fact]
    public void Everything_reads_back_exactly_in_a_locale_with_decimal_commas()
    {
        var german = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (german.NumberFormat.NumberDecimalSeparator, german.NumberFormat.NegativeSign) = (",", "\u2212");
        CultureInfo.CurrentCulture = german;
        WriteSample("<a & \"b\"> é");
        using var log = LogReader.Open(_box["log"]);
        var frames = log.ReadFrames().ToList();
        Assert.Equal(("<a & \"b\"> é", MapScale.Metric, false), (log.System, log.Scale, log.IsCutOff));
        Assert.Equal([(0, 0), (1, 0), (3, 1)], frames.Select(frame => (frame.Index, frame.Map)));
        Assert.Equal([SomePose, null, Pose.Identity], frames.Select(frame => frame.WorldFromCamera));
        Assert.Equal(Enumerable.Range(0, 36).Select(i => i / 6 == i % 6 ? 1.0 + i : 0), frames[0].PoseCovariance!);
        Assert.Equal((0.125, new Feature(-7, new(1.5, 2.25))), (frames[0].Seconds, frames[0].Features.Single()));
        Assert.Equal([4, 1, 0, 1, 5, 2, 0, 2, 6], frames[0].Landmarks.Single().Covariance!);
        Assert.Equal(new Measurement(-7, new(1.0 / 3, -2e-9), 0.1), frames[1].Measurements.Single());
        Assert.Empty(frames[1].Landmarks);
        Assert.Equal((-7, -41.5), (frames[2].Removed.Single(), frames[1].Values["search area"]));
        Assert.Equal(new FinalPose(1, SomePose, null), log.FinalPoses.Single());
    }

    [Theory]
    [InlineData(0)]
    [InlineData(5000)]
    public void A_log_cut_at_any_byte_gives_its_whole_frames_and_says_so(int zerosAfter)
    {
        WriteSample("é");
        var whole = File.ReadAllBytes(_box["log/log.xml"]);
        for (var length = Array.IndexOf(whole, (byte)'\n') + 1; length < whole.Length - 1; length++)
        {
            File.WriteAllBytes(_box["cut.xml"], [.. whole[..length], .. new byte[zerosAfter]]);
            using var log = LogReader.Open(_box["cut.xml"]);
            Assert.Equal(whole.AsSpan(0, length).Count("</frame>"u8), log.ReadFrames().Count());
            Assert.True(log.IsCutOff);
        }
    }

    [Fact]
    public void Each_frame_is_on_disk_when_it_ends_and_an_open_one_leaves_the_log_cut_off()
    {
        using var writer = LogWriter.Create(_box["log"], "s", _reader);
        writer.BeginFrame(0);
        writer.EndFrame();
        Assert.Contains("<frame index=\"0\"", _box.Read("log/log.xml"));
        writer.BeginFrame(1);
        writer.Dispose();
        using var log = LogReader.Open(_box["log"]);
        Assert.Equal((1, true), (log.ReadFrames().Count(), log.IsCutOff));
    }

    [Theory]
    [InlineData("<frame index=\"1\"><pose x=\"1\"</frame>", "not well-formed")]
    [InlineData("<!-- <frame index=\"1\"/>", "not well-formed")]
    [InlineData("<frame index=\"0\"/>", ":3: frame 0 comes after frame 0")]
    [InlineData(
        "<frame index=\"1\"><feature id=\"1\" u=\"0\" v=\"0\"/></frame>",
        ":3: feature 1 is initialised a second time"
    )]
    [InlineData(
        "<frame index=\"1\"><measurment id=\"1\" u=\"0\" v=\"0\"/></frame>",
        ":3: <frame> holds no element <measurment>. Did you mean \"measurement\"?"
    )]
    [InlineData(
        "<frame index=\"1\"><landmark id=\"1\" x=\"NaN\" y=\"0\" z=\"0\"/></frame>",
        ":3: x=\"NaN\" is not a finite number"
    )]
    [InlineData(
        "<frame index=\"1\"><pose x=\"0\" y=\"0\" z=\"0\" qw=\"2\" qx=\"0\" qy=\"0\" qz=\"0\"/></frame>",
        ":3: the quaternion has length 2"
    )]
    [InlineData("</slamLog><slamLog>", "not well-formed")]
    public void Damage_in_the_middle_is_an_error_and_not_a_cut(string line, string expected)
    {
        using var log = LogReader.Open(
            _box.Write(
                "log.xml",
                $"<slamLog>\n<frame index=\"0\"><feature id=\"1\" u=\"0\" v=\"0\"/></frame>\n{line}\n<frame index=\"3\"/></slamLog>\n"
            )
        );
        Assert.Contains(expected, Assert.Throws<InputException>(() => log.ReadFrames().ToList()).Message);
    }

    [Fact]
    public void A_wrong_call_throws_and_leaves_the_log_as_it_was()
    {
        using (var log = LogWriter.Create(_box["log"], "s", _reader))
        {
            Assert.Throws<InvalidOperationException>(() => log.LogPose(SomePose));
            Assert.Throws<ArgumentException>(() => log.BeginFrame(4));
            log.BeginFrame(1);
            log.LogFeature(1, new(1, 1));
            log.LogFeature(2, new(1, 1));
            log.LogMeasurement(1, new(1, 1));
            log.LogRemoved(2);
            Action[] wrong =
            [
                () => log.LogPose(SomePose with { Translation = new(double.NaN, 0, 0) }),
                () => log.LogPose(default),
                () => log.LogPose(SomePose, [1, 2, 3]),
                () => log.LogFeature(1, new(2, 2)),
                () => log.LogFeature(2, new(2, 2)),
                () => log.LogFeature(3, new(64, 2)),
                () => log.LogFeature(3, new(double.NaN, 2)),
                () => log.LogMeasurement(1, new(1, 1)),
                () => log.LogMeasurement(2, new(1, 1)),
                () => log.LogMeasurement(3, new(1, 1)),
                () => log.LogLandmark(1, new(0, double.PositiveInfinity, 0)),
                () => log.LogLandmark(3, default),
                () => log.LogLandmark(1, default, [-1, 0, 0, 1, 0, 1]),
                () => log.LogLandmark(1, default, [1, 0.5, 0, 0, 1, 0, 0, 0, 1]),
                () => log.LogRemoved(2),
                () => log.LogValue("x", double.NaN),
                () => log.EndFrame(-1),
            ];
            Assert.All(wrong, call => Assert.Throws<ArgumentException>(call));
            Assert.Throws<InvalidOperationException>(() => log.BeginFrame(2));
            log.EndFrame();
            Assert.Throws<ArgumentException>(() => log.BeginFrame(1));
        }

        using var read = LogReader.Open(_box["log"]);
        var frame = read.ReadFrames().Single();
        Assert.Equal(
            (null, 2, 1, 0, 1, 0),
            (
                frame.WorldFromCamera,
                frame.Features.Count,
                frame.Measurements.Count,
                frame.Landmarks.Count,
                frame.Removed.Count,
                frame.Values.Count
            )
        );
    }

    [Fact]
    public void A_log_that_another_program_wrote_is_not_replaced()
    {
        _box.Write("log/log.xml", "<slamLog system=\"by hand\"/>");
        Assert.Throws<InputException>(() => LogWriter.Create(_box["log"], "s", _reader));
        Assert.Equal("<slamLog system=\"by hand\"/>", _box.Read("log/log.xml"));
    }

    public void Dispose()
    {
        _reader.Dispose();
        _box.Dispose();
    }

    private void WriteSample(string system)
    {
        using var log = LogWriter.Create(_box["log"], system, _reader);
        log.BeginFrame(0);
        log.LogPose(SomePose, [.. Enumerable.Range(0, 36).Select(i => i / 6 == i % 6 ? 1.0 + i : 0)]);
        log.LogFeature(-7, new(1.5, 2.25));
        log.LogLandmark(-7, new(1, 2, 3), [4, 1, 0, 5, 2, 6]);
        log.EndFrame(0.125);
        log.BeginFrame(1);
        log.LogMeasurement(-7, new(1.0 / 3, -2e-9), 0.1);
        log.LogLandmark(-7, new(1, 2, 3), [4, 1, 0, 5, 2, 6]);
        log.LogValue("search area", -41.5);
        log.EndFrame();
        log.BeginFrame(3);
        log.StartNewMap();
        log.LogPose(Pose.Identity);
        log.LogRemoved(-7);
        log.EndFrame();
        log.LogFinalPose(1, SomePose);
    }
}
