using System.Globalization;

namespace VslamEval.Tests.Core;

/// <summary>Logs are written for a stereo sequence of four frames of 64x48 pixels, and are read back.</summary>
public sealed class LogTests : IDisposable
{
    private const long SampleId = -7;

    private static readonly Pose SomePose = new Random(1).Pose();

    /// <summary>A diagonal 6x6 matrix by rows, whose variances all differ.</summary>
    private static readonly double[] SomePoseCovariance =
    [
        .. Enumerable.Range(0, 36).Select(i => i / 6 == i % 6 ? 1.0 + i : 0),
    ];

    private readonly Sandbox _box = new();
    private readonly SequenceReader _reader;

    public LogTests()
    {
        var sequence = MadeSequence.Still(_box["s"], frames: 4);
        _reader = SequenceReader.Open(sequence.Folder);
    }

    [Fact]
    public void Everything_reads_back_exactly_in_a_locale_with_decimal_commas()
    {
        const string NameWithMarkup = "<a & \"b\"> é";
        var german = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        german.NumberFormat.NumberDecimalSeparator = ",";
        german.NumberFormat.NegativeSign = "\u2212";
        CultureInfo.CurrentCulture = german;

        WriteSampleLog(NameWithMarkup);
        using var log = LogReader.Open(_box["log"]);
        var frames = log.ReadFrames().ToList();

        Assert.Equal(NameWithMarkup, log.System);
        Assert.Equal(MapScale.Metric, log.Scale);
        Assert.False(log.IsCutOff);
        Assert.Equal([0, 1, 3], frames.Select(frame => frame.Index));
        Assert.Equal([0, 0, 1], frames.Select(frame => frame.Map));
        Assert.Equal([SomePose, null, Pose.Identity], frames.Select(frame => frame.WorldFromCamera));

        // The landmark's covariance was logged as its upper triangle, and comes back whole.
        Assert.Equal(SomePoseCovariance, frames[0].PoseCovariance!);
        Assert.Equal(0.125, frames[0].Seconds);
        Assert.Equal(new Feature(SampleId, new Pixel(1.5, 2.25)), frames[0].Features.Single());
        Assert.Equal([4, 1, 0, 1, 5, 2, 0, 2, 6], frames[0].Landmarks.Single().Covariance!);

        // The second frame logged the same landmark again, which is no change.
        Assert.Equal(
            new Measurement(SampleId, new Pixel(1.0 / 3, -2e-9), URight: 0.1),
            frames[1].Measurements.Single()
        );
        Assert.Empty(frames[1].Landmarks);
        Assert.Equal(-41.5, frames[1].Values["search area"]);

        Assert.Equal(SampleId, frames[2].Removed.Single());
        Assert.Equal(new FinalPose(Frame: 1, SomePose, Map: null), log.FinalPoses.Single());
    }

    // After a crash of the machine, a file may end in zeros where its last blocks were never written.
    [Theory]
    [InlineData(0)]
    [InlineData(5000)]
    public void A_log_cut_at_any_byte_gives_its_whole_frames_and_says_so(int zerosAfter)
    {
        WriteSampleLog(system: "é");
        var whole = File.ReadAllBytes(_box["log/log.xml"]);
        var firstLineLength = Array.IndexOf(whole, (byte)'\n') + 1;

        for (var length = firstLineLength; length < whole.Length - 1; length++)
        {
            File.WriteAllBytes(_box["cut.xml"], [.. whole[..length], .. new byte[zerosAfter]]);
            var endTagCount = whole.AsSpan(0, length).Count("</frame>"u8);

            using var log = LogReader.Open(_box["cut.xml"]);

            Assert.Equal(endTagCount, log.ReadFrames().Count());
            Assert.True(log.IsCutOff);
        }
    }

    [Fact]
    public void Each_frame_is_on_disk_when_it_ends_and_an_open_one_leaves_the_log_cut_off()
    {
        using var writer = LogWriter.Create(_box["log"], system: "s", _reader);

        writer.BeginFrame(0);
        writer.EndFrame();
        Assert.Contains("<frame index=\"0\"", _box.Read("log/log.xml"));

        writer.BeginFrame(1);
        writer.Dispose();
        using var log = LogReader.Open(_box["log"]);
        Assert.Single(log.ReadFrames());
        Assert.True(log.IsCutOff);
    }

    [Theory]
    [InlineData("""<frame index="1"><pose x="1"</frame>""", "not well-formed")]
    [InlineData("""<!-- <frame index="1"/>""", "not well-formed")]
    [InlineData("""<frame index="0"/>""", ":3: frame 0 comes after frame 0")]
    [InlineData(
        """<frame index="1"><feature id="1" u="0" v="0"/></frame>""",
        ":3: feature 1 is initialised a second time"
    )]
    [InlineData(
        """<frame index="1"><measurment id="1" u="0" v="0"/></frame>""",
        ":3: <frame> holds no element <measurment>. Did you mean \"measurement\"?"
    )]
    [InlineData(
        """<frame index="1"><landmark id="1" x="NaN" y="0" z="0"/></frame>""",
        ":3: x=\"NaN\" is not a finite number"
    )]
    [InlineData(
        """<frame index="1"><pose x="0" y="0" z="0" qw="2" qx="0" qy="0" qz="0"/></frame>""",
        ":3: the quaternion has length 2"
    )]
    [InlineData("</slamLog><slamLog>", "not well-formed")]
    public void Damage_in_the_middle_is_an_error_and_not_a_cut(string line, string expected)
    {
        var text = $"""
            <slamLog>
            <frame index="0"><feature id="1" u="0" v="0"/></frame>
            {line}
            <frame index="3"/></slamLog>

            """;
        using var log = LogReader.Open(_box.Write("log.xml", text));

        var error = Assert.Throws<InputException>(() => log.ReadFrames().ToList());

        Assert.Contains(expected, error.Message);
    }

    [Fact]
    public void A_wrong_call_throws_and_leaves_the_log_as_it_was()
    {
        using (var writer = LogWriter.Create(_box["log"], system: "s", _reader))
        {
            // No frame is open yet, and the sequence has no frame 4.
            Assert.Throws<InvalidOperationException>(() => writer.LogPose(SomePose));
            Assert.Throws<ArgumentException>(() => writer.BeginFrame(4));

            writer.BeginFrame(1);
            writer.LogFeature(id: 1, new Pixel(1, 1));
            writer.LogFeature(id: 2, new Pixel(1, 1));
            writer.LogMeasurement(id: 1, new Pixel(1, 1));
            writer.LogRemoved(id: 2);
            var wrongCalls = CallsWithWrongArguments(writer, measuredId: 1, removedId: 2, unknownId: 3);
            Assert.All(wrongCalls, call => Assert.Throws<ArgumentException>(call));

            // Frame 1 is still open, and once it has ended it cannot begin again.
            Assert.Throws<InvalidOperationException>(() => writer.BeginFrame(2));
            writer.EndFrame();
            Assert.Throws<ArgumentException>(() => writer.BeginFrame(1));
        }

        using var log = LogReader.Open(_box["log"]);
        var frame = log.ReadFrames().Single();
        Assert.Null(frame.WorldFromCamera);
        Assert.Equal(2, frame.Features.Count);
        Assert.Single(frame.Measurements);
        Assert.Empty(frame.Landmarks);
        Assert.Single(frame.Removed);
        Assert.Empty(frame.Values);
    }

    [Fact]
    public void A_log_that_another_program_wrote_is_not_replaced()
    {
        const string ForeignLog = "<slamLog system=\"by hand\"/>";
        _box.Write("log/log.xml", ForeignLog);

        Assert.Throws<InputException>(() => LogWriter.Create(_box["log"], system: "s", _reader));

        Assert.Equal(ForeignLog, _box.Read("log/log.xml"));
    }

    public void Dispose()
    {
        _reader.Dispose();
        _box.Dispose();
    }

    private static Action[] CallsWithWrongArguments(LogWriter writer, long measuredId, long removedId, long unknownId)
    {
        var offTheImage = new Pixel(64, 2);
        double[] tooFewNumbers = [1, 2, 3];
        double[] negativeVariance = [-1, 0, 0, 1, 0, 1];
        double[] asymmetric = [1, 0.5, 0, 0, 1, 0, 0, 0, 1];
        return
        [
            () => writer.LogPose(SomePose with { Translation = new Vector3d(double.NaN, 0, 0) }),
            () => writer.LogPose(default),
            () => writer.LogPose(SomePose, tooFewNumbers),
            () => writer.LogFeature(measuredId, new Pixel(2, 2)),
            () => writer.LogFeature(removedId, new Pixel(2, 2)),
            () => writer.LogFeature(unknownId, offTheImage),
            () => writer.LogFeature(unknownId, new Pixel(double.NaN, 2)),
            () => writer.LogMeasurement(measuredId, new Pixel(1, 1)),
            () => writer.LogMeasurement(removedId, new Pixel(1, 1)),
            () => writer.LogMeasurement(unknownId, new Pixel(1, 1)),
            () => writer.LogLandmark(measuredId, new Vector3d(0, double.PositiveInfinity, 0)),
            () => writer.LogLandmark(unknownId, position: default),
            () => writer.LogLandmark(measuredId, position: default, negativeVariance),
            () => writer.LogLandmark(measuredId, position: default, asymmetric),
            () => writer.LogRemoved(removedId),
            () => writer.LogValue("x", double.NaN),
            () => writer.EndFrame(seconds: -1),
        ];
    }

    /// <summary>Writes a log with a tracked frame, a lost one, a skipped one, and one in a new map.</summary>
    private void WriteSampleLog(string system)
    {
        var position = new Vector3d(1, 2, 3);
        double[] upperTriangle = [4, 1, 0, 5, 2, 6];
        using var writer = LogWriter.Create(_box["log"], system, _reader);

        writer.BeginFrame(0);
        writer.LogPose(SomePose, SomePoseCovariance);
        writer.LogFeature(SampleId, new Pixel(1.5, 2.25));
        writer.LogLandmark(SampleId, position, upperTriangle);
        writer.EndFrame(seconds: 0.125);

        writer.BeginFrame(1);
        writer.LogMeasurement(SampleId, new Pixel(1.0 / 3, -2e-9), uRight: 0.1);
        writer.LogLandmark(SampleId, position, upperTriangle);
        writer.LogValue("search area", -41.5);
        writer.EndFrame();

        writer.BeginFrame(3);
        writer.StartNewMap();
        writer.LogPose(Pose.Identity);
        writer.LogRemoved(SampleId);
        writer.EndFrame();

        writer.LogFinalPose(frame: 1, SomePose);
    }
}
