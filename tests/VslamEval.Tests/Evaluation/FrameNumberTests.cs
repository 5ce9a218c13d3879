using VslamEval.Evaluation.Scoring;
using VslamEval.Results.Summaries;
using VslamEval.Trajectories;
using VslamEval.Trajectories.PoseFiles;
using static VslamEval.Tests.Evaluation.MadeTrajectory;

namespace VslamEval.Tests.Evaluation;

/// <summary>
/// Poses with frame numbers are paired by them. The estimates are exact, so any wrong pair shows as an error.
/// </summary>
public sealed class FrameNumberTests : IDisposable
{
    private static readonly int[] AllFrames = [.. Enumerable.Range(0, Frames)];
    private static readonly int[] Keyframes = [.. AllFrames.Where(frame => frame % 7 is 2 or 3 or 6)];

    private readonly ScoreAndImport _routes = new();

    [Fact]
    public void Frame_numbers_as_stamps_are_named_and_their_unit_or_their_times_give_the_clean_result()
    {
        var box = _routes.Box;
        box.CopyFixture("cases/files");
        var estimate = new PoseSource(box["frame-index-stamps/estimate.txt"]);

        var error = Assert.Throws<InputException>(() => Score(_routes.RequestFor(estimate)));
        var overlapping = Score(new ScoreRequest(new PoseSource(box["truth-from-zero.txt"]), estimate));

        Assert.Contains("frame numbers: with --time-unit frames ", error.Message);
        Assert.DoesNotContain("--offset", error.Message);
        Assert.Equal("frame-numbers", overlapping.Warnings[0].Code);
        PoseSource[] mended = [estimate with { Unit = TimeUnit.Frames }, estimate with { Times = box["times.txt"] }];
        foreach (var summary in mended.Select(source => Score(_routes.RequestFor(source))))
        {
            Assert.Equal(40, summary.Trajectory.Pairs);
            Assert.Equal(0.012158, summary.Trajectory.Ate!.Rmse, 1e-6);
            Assert.Empty(summary.Warnings);
        }
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void An_import_names_frame_numbers_whether_the_sequence_has_a_truth_or_not(bool hasTruth)
    {
        if (!hasTruth)
        {
            Directory.Delete(_routes.Box["s/truth"], recursive: true);
        }

        var numbered = Numbered("estimate.txt", AllFrames);

        var asTimes = _routes.Import(_routes.RequestFor(numbered with { Unit = null }));
        var asFrames = _routes.Import(_routes.RequestFor(numbered));

        Assert.Contains("with --time-unit frames ", asTimes.Warnings[0].Message);
        Assert.Equal(Frames, asFrames.Poses);
        Assert.Empty(asFrames.Warnings);
    }

    [Fact]
    public void A_pose_each_second_is_not_taken_for_frame_numbers()
    {
        var text = MadeMotion.TumText(Enumerable.Range(0, 10).Select(second => Estimate(10 * second)), i => i);

        Assert.Empty(Score(_routes.RequestFor(_routes.WriteEstimate(text))).Warnings);
    }

    [Theory]
    [InlineData("timed", 0)]
    [InlineData("timed", 1)]
    [InlineData("untimed", 0)]
    [InlineData("untimed", 1)]
    [InlineData("numbered", 0)]
    [InlineData("numbered", 1)]
    [InlineData("sequence", 0)]
    [InlineData("sequence", 1)]
    public void Keyframes_find_their_frames_whether_they_count_from_0_or_1(string kindOfTruth, int firstNumber)
    {
        var truth = kindOfTruth switch
        {
            "untimed" => new PoseSource(_routes.Box.Write("kitti.txt", KittiText(Truth))),
            "numbered" => Numbered("numbered.txt", AllFrames),
            "sequence" => new PoseSource(_routes.Box["s"]),
            _ => new PoseSource(_routes.Box["truth.txt"]),
        };

        var summary = Score(new ScoreRequest(truth, Numbered("estimate.txt", Keyframes, firstNumber)));

        AssertExact(summary, Keyframes.Length);
        Assert.Equal(-firstNumber, summary.Protocol.FrameShift);
        Assert.Equal(firstNumber == 1, summary.Warnings.Any(warning => warning.Code == "frame-counting"));
    }

    [Fact]
    public void Names_that_count_from_1_pair_with_all_rows_of_the_truth()
    {
        _routes.Box.CopyFixture("cases/reports/result-files");

        var summary = Score(_routes.RequestFor(new PoseSource(_routes.Box["transforms.json"])));

        Assert.Equal(12, summary.Trajectory.Pairs);
        Assert.Equal(0.009095, summary.Trajectory.Ate!.Rmse, 1e-6);
    }

    [Fact]
    public void A_numbered_truth_with_gaps_meets_an_estimate_whose_times_skip_frames()
    {
        int[] known = [.. AllFrames.Where(frame => frame % 10 != 5)];
        int[] tracked = [.. AllFrames.Where(frame => frame is < 30 or >= 40)];
        var estimate = _routes.WriteEstimate(MadeMotion.TumText(tracked.Select(Truth), i => 77 + tracked[i] / 30m));

        var summary = Score(new ScoreRequest(Numbered("numbered.txt", known), estimate));

        AssertExact(summary, known.Intersect(tracked).Count());
        Assert.StartsWith(
            "9 of the 90 ",
            summary.Warnings.Single(warning => warning.Code == "unpaired-frames").Message
        );
    }

    [Fact]
    public void A_sequence_with_a_part_of_its_truth_pairs_by_the_frames_and_not_by_the_true_poses()
    {
        // Without its setup the sequence is a recorded one, whose truth is not interpolated.
        File.Delete(_routes.Box["s/truth/setup.xml"]);
        var file = _routes.Box["s/truth/trajectory.xml"];
        TrajectoryXml.Save(file, [.. TrajectoryXml.Load(file).Keyframes.Skip(10)]);

        var summary = Score(new ScoreRequest(new PoseSource(_routes.Box["s"]), Numbered("estimate.txt", AllFrames)));

        AssertExact(summary, Frames - 10);
    }

    [Fact]
    public void Where_the_motion_cannot_tell_0_from_1_the_assumption_is_said_until_a_shift_is_given()
    {
        _routes.SetTruth(frame => MadeMotion.Circle(frame / 10.0));
        var text = MadeMotion.TumText(Keyframes.Select(frame => MadeMotion.Circle(frame / 10.0)), i => Keyframes[i]);
        var request = new ScoreRequest(
            new PoseSource(_routes.Box["s"]),
            _routes.WriteEstimate(text) with
            {
                Unit = TimeUnit.Frames,
            }
        );

        var assumed = Score(request).Warnings.Single(warning => warning.Code == "frame-counting");

        Assert.Contains("The estimate's 2 is taken for the truth's 2. The poses do not show", assumed.Message);
        Assert.DoesNotContain(Score(request with { FrameShift = 0 }).Warnings, warning => warning.Code == assumed.Code);
    }

    [Fact]
    public void A_truth_that_is_faster_than_the_frames_is_not_taken_for_them_in_silence()
    {
        var text = MadeMotion.TumText(Enumerable.Range(0, 33).Select(frame => Truth(3 * frame)), i => i);

        var summary = Score(_routes.RequestFor(_routes.WriteEstimate(text) with { Unit = TimeUnit.Frames }));

        Assert.Contains("--time-factor=3 ", summary.Warnings.Single(warning => warning.Code == "clock-rate").Message);
    }

    [Theory]
    [InlineData("for each frame")]
    [InlineData("for each pose")]
    [InlineData("with numbers")]
    public void A_file_of_times_gives_each_keyframe_its_own(string kind)
    {
        var lines = kind switch
        {
            "for each frame" => AllFrames.Select(frame => $"{frame / 10m:F1}"),
            "for each pose" => Keyframes.Select(frame => $"{frame / 10m:F1}"),
            _ => AllFrames.Skip(2).Select(frame => $"{frame} {frame / 10m:F1}"),
        };
        var times = _routes.Box.Write("times.txt", string.Join('\n', lines) + "\n");

        var summary = Score(_routes.RequestFor(Numbered("estimate.txt", Keyframes) with { Times = times }));

        AssertExact(summary, Keyframes.Length);
    }

    [Fact]
    public void Frames_beyond_a_file_of_times_are_counted()
    {
        var times = _routes.Box.Write("times.txt", TextOf(TumRows(Truth).Take(90).Select(row => row[..1])));

        var summary = Score(_routes.RequestFor(Numbered("estimate.txt", AllFrames) with { Times = times }));

        AssertExact(summary, 90);
        Assert.Contains("estimate.txt:91: frame 90 has no time", summary.Warnings[0].Message);
        Assert.Contains("10 of the 100 poses", summary.Warnings[0].Message);
    }

    [Fact]
    public void Times_are_refused_as_frame_numbers_with_their_line()
    {
        var estimate = _routes.WriteEstimate(TumText(Estimate)) with { Unit = TimeUnit.Frames };

        var error = Assert.Throws<InputException>(() => Score(_routes.RequestFor(estimate)));

        Assert.Contains("estimate.txt:2: the stamp 0.1 is no frame number", error.Message);
    }

    [Fact]
    public void Stamps_with_too_few_digits_are_named_and_a_file_of_times_replaces_them()
    {
        var wholeSeconds = MadeMotion.TumText(AllFrames.Select(Truth), frame => frame / 10);
        var fifths = MadeMotion.TumText(AllFrames.Select(Truth), frame => frame / 2 / 5m);
        var times = _routes.Box.Write("times.txt", TextOf(TumRows(Truth).Select(row => row[..1])));

        _routes.BothRefuse(wholeSeconds, "estimate.txt:2: 90 of the 100 rows", "too few digits");
        var replaced = Score(_routes.RequestFor(_routes.WriteEstimate(wholeSeconds) with { Times = times }));
        var warned = Score(_routes.RequestFor(_routes.WriteEstimate(fifths)));

        AssertExact(replaced, Frames);
        Assert.Equal(["repeated-stamps", "coarse-stamps"], warned.Warnings.Select(warning => warning.Code));
    }

    public void Dispose() => _routes.Dispose();

    private static ScoreSummary Score(ScoreRequest request) => FileScore.Of(request).Summary;

    private static void AssertExact(ScoreSummary summary, int pairs)
    {
        Assert.Equal(pairs, summary.Trajectory.Pairs);
        Assert.Equal(0, summary.Trajectory.Ate!.Max, 1e-7);
    }

    /// <summary>Writes the true poses of some frames, stamped with their numbers.</summary>
    private PoseSource Numbered(string name, int[] frames, int firstNumber = 0)
    {
        var text = MadeMotion.TumText(frames.Select(Truth), i => frames[i] + firstNumber);
        return new PoseSource(_routes.Box.Write(name, text)) { Unit = TimeUnit.Frames };
    }
}
