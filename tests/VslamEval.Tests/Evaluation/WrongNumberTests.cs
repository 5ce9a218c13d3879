using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using VslamEval.Datasets;
using VslamEval.Evaluation;

namespace VslamEval.Tests.Evaluation;

/// <summary>The ways in which trajectory files give wrong numbers. Each file is both scored, and imported and evaluated, and the two must agree.</summary>
public sealed partial class WrongNumberTests : IDisposable
{
    internal static readonly (string Code, Func<Pose, Pose> Spoil)[] Conventions =
    [
        ("quaternion-order", pose =>
            pose with
            {
                Rotation = new(pose.Rotation.Z, pose.Rotation.W, pose.Rotation.X, pose.Rotation.Y),
            }
        ),
        ("inverted-poses", pose => pose.Inverse()),
        ("mirrored", pose =>
            new(
                new(pose.Rotation.W, -pose.Rotation.X, pose.Rotation.Y, -pose.Rotation.Z),
                pose.Translation with
                {
                    Y = -pose.Translation.Y,
                }
            )
        ),
        ("mirrored", pose => pose with { Translation = pose.Translation with { X = -pose.Translation.X } }),
        ("body-frame", pose => pose * new Pose(new(0.5, 0.5, -0.5, 0.5), new(0.05, -0.02, 0.01))),
    ];

    private const int Frames = 100;

    private readonly Sandbox _box = new();

    public WrongNumberTests() => SetTruth(Truth);

    [Theory]
    [InlineData(1e3, "0")]
    [InlineData(1e6, "0")]
    [InlineData(1e9, "0")]
    [InlineData(1e9, "0.000000")]
    public async Task Other_time_units_give_the_same_figures_with_a_warning(double perSecond, string format)
    {
        foreach (var epoch in (decimal[])[0, 1_500_000_000])
        {
            SetTruth(Truth, epoch);
            var clean = await BothAsync(Text(Rows(Estimate, epoch)));
            var rows = Rows(Estimate, epoch)
                .Select(row =>
                    (string[])[(decimal.Parse(row[0], null) * (decimal)perSecond).ToString(format, null), .. row[1..]]
                );
            Same(clean, await BothAsync(Text(rows), "time-unit"));
        }
    }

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
    public async Task A_file_as_people_save_it_gives_the_same_figures(string form)
    {
        var (rows, text) = (Rows(Estimate), Text(Rows(Estimate)));
        var wFirst = rows.ConvertAll(row => (string[])[.. row[..4], row[7], .. row[4..7]]);
        var saved = form switch
        {
            "trailing and repeated spaces" => "  " + text.Replace(" ", "   ").Replace("\n", " \n"),
            "tabs" or "commas" => text.Replace(' ', form == "tabs" ? '\t' : ','),
            "commas with spaces, quotes and one at the end" => Text(
                rows.Select(row => Array.ConvertAll(row, cell => $"\"{cell}\","))
            ),
            "semicolons with decimal commas" => "sep=;\n" + text.Replace(' ', ';').Replace('.', ',') + ";;;;;;;\n",
            "tabs with decimal commas" => text.Replace(' ', '\t').Replace('.', ','),
            "crlf and a byte-order mark" or "utf-16" => '\uFEFF' + text.Replace("\n", "\r\n"),
            "carriage returns alone" => text.Replace('\n', '\r'),
            "blank lines and comments" => "\n# 1 2 3\n" + text.Replace("\n", " # remark\n\n% more\n"),
            "a title and a header without #" => "Run 3 of 5\ntimestamp tx ty tz qx qy qz qw\n" + text,
            "a header that names w first" => "time [s],x,y,z,qw,qx,qy,qz\n" + Text(wFirst).Replace(' ', ','),
            "no final line break" => text.TrimEnd(),
            "euroc" => Text(
                    wFirst.Select(row =>
                        (string[])[$"{decimal.Parse(row[0], null) * 1e9m:0}", .. row[1..], .. Enumerable.Repeat("0", 9)]
                    )
                )
                .Replace(' ', ','),
            _ => Text(
                rows.Select(row =>
                    (string[])[.. row, .. Enumerable.Repeat("1e-4", int.Parse(form.Split(' ')[0], null))]
                )
            ),
        };
        Same(await BothAsync(text), await BothAsync(saved, encoding: form == "utf-16" ? Encoding.Unicode : null));
    }

    [Fact]
    public async Task Unsorted_and_repeated_stamps_are_sorted_and_matched_once()
    {
        var (rows, random) = (Rows(Estimate), new Random(1));
        var clean = await BothAsync(Text(rows));
        Same(clean, await BothAsync(Text(rows.OrderBy(_ => random.Next())), "unsorted-stamps"));
        Same(
            clean,
            await BothAsync(Text(rows.SelectMany((row, i) => Enumerable.Repeat(row, 1 + i % 2))), "repeated-stamps")
        );
    }

    [Theory]
    [InlineData(40, "4.0 1 2 3 0 0 1", "estimate.txt:41: this line has 7 columns, and the others have 8")]
    [InlineData(0, "0.0 1 2 0 0 0 1", "estimate.txt:1: this line has 7 columns")]
    [InlineData(40, "4.0 1 2 3m 0 0 0 1", "estimate.txt:41: column 4 is \"3m\"")]
    [InlineData(40, "4.0 1 2 3 0 0 0 3", "estimate.txt:41: the quaternion has length 3")]
    public void A_damaged_line_is_an_error_with_its_file_and_line(int index, string line, string expected) =>
        BothFail(Text(Rows(Estimate).Select((row, i) => i == index ? [line] : row)), expected);

    [Fact]
    public void A_column_missing_throughout_is_an_error() =>
        BothFail(
            Text(Rows(Estimate).Select(row => (string[])[.. row[..3], .. row[4..]])),
            "estimate.txt:1: the rows have 7 columns"
        );

    [Theory]
    [InlineData("nan nan nan nan nan nan nan")]
    [InlineData("1 -nan(ind) 3 0 0 0 1")]
    [InlineData("0 0 0 0 0 0 0")]
    public async Task Lost_poses_are_reported_with_their_line_and_count_against_coverage(string pose)
    {
        var summary = await BothAsync(
            Text(Rows(Estimate).Select((row, i) => i % 10 == 4 ? [row[0], pose] : row)),
            "invalid-poses"
        );
        Assert.Equal((90, 0.9), (summary.Number("trajectory.pairs"), summary.Number("trajectory.coverage")));
        Assert.Contains("estimate.txt:5: ", (string?)summary["warnings"]![0]!["message"]);
    }

    [Theory]
    [InlineData("x=\"NaN\" y=\"0\" z=\"0\" qw=\"1\"")]
    [InlineData("x=\"0\" y=\"0\" z=\"0\" qw=\"0\"")]
    public async Task So_are_lost_poses_in_a_log(string pose)
    {
        await BothAsync(Text(Rows(Estimate)));
        _box.Write(
            "log/log.xml",
            FirstPose().Replace(_box.Read("log/log.xml"), $"<pose {pose} qx=\"0\" qy=\"0\" qz=\"0\"/>", 1)
        );
        var summary = await EvaluateAsync(new());
        Assert.Equal(0.99, summary.Number("trajectory.coverage"));
        Assert.Contains("log.xml:3: this pose is not finite", (string?)summary["warnings"]![0]!["message"]);
    }

    [Theory]
    [InlineData(3, false)]
    [InlineData(30, false)]
    [InlineData(8, true)]
    public async Task A_cut_off_last_line_is_named_and_never_read_as_a_shorter_number(int lost, bool kitti)
    {
        var summary = await BothAsync((kitti ? KittiText(Frames) : Text(Rows(Estimate)))[..^lost], "cut-off");
        Assert.Equal(0.99, summary.Number("trajectory.coverage"));
        Assert.Contains("estimate.txt:100: the last line is cut off", (string?)summary["warnings"]![0]!["message"]);
    }

    [Fact]
    public async Task Stamps_that_do_not_overlap_are_an_error_with_both_ranges_and_the_offset_that_mends_it()
    {
        var late = Text(Rows(Estimate, 250.5m));
        BothFail(late, "runs from 250.5 to 260.4 s", "from 0 to 9.9 s", "--offset=-250.5");
        Same(await BothAsync(Text(Rows(Estimate))), await BothAsync(late, offset: -250.5m));
    }

    [Fact]
    public async Task Times_that_carry_an_exports_epoch_are_imported_without_an_offset()
    {
        Import(new(_box.Write("estimate.txt", Text(Rows(Estimate, 1_500_000_000)))), 0);
        Assert.Equal(1, (await EvaluateAsync(new())).Number("trajectory.coverage"));
    }

    [Fact]
    public async Task KITTI_files_of_unequal_length_are_never_cut_to_fit()
    {
        Same(await BothAsync(Text(Rows(Estimate))), await BothAsync(KittiText(Frames)));
        var shorter = string.Concat(
            KittiText(Frames).Split('\n')[..Frames].Where((_, i) => i != 30).Select(line => line + "\n")
        );
        BothFail(shorter, "99", "100", "--times");
        var times = _box.Write("times.txt", Text(Rows(Estimate).Where((_, i) => i != 30).Select(row => row[..1])));
        Same(await BothAsync(Text(Rows(Estimate).Where((_, i) => i != 30))), await BothAsync(shorter, times: times));
        var error = Assert.Throws<InputException>(() =>
            new FileScore(new(new(_box.Write("truth.txt", KittiText(Frames))), new(_box["estimate.txt"])))
        );
        Assert.Contains("--times and --truth-times", error.Message);
    }

    [Fact]
    public async Task A_run_that_tracked_a_tenth_says_so_beside_its_small_error()
    {
        var summary = await BothAsync(Text(Rows(Estimate).Take(10)), "low-coverage", more: true);
        Assert.Equal(0.1, summary.Number("trajectory.coverage"));
        Assert.Equal(9, summary.Number("trajectory.longestGap"), 1e-9);
    }

    [Fact]
    public async Task Maps_after_resets_are_each_aligned_on_their_own()
    {
        var summary = await BothAsync(Text(Rows(i => Truth(i / 40 * 40).Inverse() * Truth(i))), "resets", more: true);
        Assert.Equal((2, 1), (summary.Number("trajectory.resets"), summary.Number("trajectory.coverage")));
        Assert.Equal(0, summary.Number("trajectory.ate.max"), 1e-7);
    }

    [Fact]
    public void Resets_are_found_between_sparse_keyframes_and_in_a_file_with_w_first()
    {
        var rows = Rows(i => Truth(i / 50 * 50).Inverse() * Truth(i))
            .Where((_, i) => i % 10 == 0)
            .Select(row => (string[])[.. row[..4], row[7], .. row[4..7]]);
        var score = new FileScore(
            new(
                new(_box["truth.txt"]),
                new(_box.Write("estimate.txt", Text(rows))) { Correction = new() { WFirst = true } }
            )
        ).Score;
        Assert.Equal((1, 0), ((int)score.ToJson()["resets"]!, Math.Round(score.Ate!.Max, 7)));
    }

    [Fact]
    public async Task The_identity_for_lost_frames_counts_as_lost_and_a_frozen_pose_is_named()
    {
        var summary = await BothAsync(Text(Rows(i => i < 85 ? Estimate(i) : Pose.Identity)), "invalid-poses");
        Assert.Equal((0.85, 0), (summary.Number("trajectory.coverage"), summary.Number("trajectory.resets")));
        await BothAsync(Text(Rows(i => Estimate(Math.Min(i, 85)))), "frozen-poses", more: true);
    }

    [Theory]
    [InlineData("frame,stamp\n0,1403636579000000000\n1,1403636579200000000\n", "1403636579200000000")]
    [InlineData("0,1403636579000000000\n1,1403636579200000000\n", "1403636579200000000")]
    [InlineData("0\n0,1\n", "0.1")]
    [InlineData("7 0.5\n8 0.6\n", "0.6")]
    public void A_file_of_times_may_count_its_rows_or_have_decimal_commas(string text, string second) =>
        Assert.Equal(decimal.Parse(second, null), PoseFile.ReadTimes(_box.Write("times.txt", text))[1].Stamp);

    [Fact]
    public void Where_either_file_could_be_the_inverted_one_both_options_are_named()
    {
        var summary = new FileScore(
            new(new(_box["truth.txt"]), new(_box.Write("estimate.txt", Text(Rows(i => Truth(i).Inverse())))))
        ).ToJson();
        Assert.Matches(
            "The estimate seems.*with --invert.*with --truth-invert",
            (string?)summary["warnings"]![0]!["message"]
        );
    }

    [Fact]
    public async Task A_path_that_comes_home_to_the_identity_is_no_reset()
    {
        static Pose Circle(int i) => Pose.Exp(new(0.1 * i, 0, 0), new(0, 0, Math.Tau * i / 50));
        SetTruth(Circle);
        Assert.Equal(0, (await BothAsync(Text(Rows(i => Circle(i % 50))))).Number("trajectory.resets"));
    }

    [Theory]
    [InlineData(0.1, "straight-line")]
    [InlineData(0, "no-motion scale-unobservable")]
    public async Task A_line_and_no_motion_get_an_error_with_the_rotation_settled(double step, string warnings)
    {
        Pose Straight(int i) => Truth(i) with { Translation = new(step * i, 1, 2) };
        SetTruth(Straight);
        var summary = await BothAsync(
            Text(Rows(i => new Random(1).Pose() * Straight(i))),
            warnings,
            AlignmentMode.Sim3
        );
        Assert.Equal(0, summary.Number("trajectory.ate.max") + summary.Number("trajectory.rotation.max"), 1e-5);
        Assert.Equal(step == 0, summary["trajectory"]!["scale"] is null);
    }

    [Theory]
    [InlineData(0, "--quaternion wxyz")]
    [InlineData(1, "--invert")]
    [InlineData(2, "--mirror y")]
    [InlineData(3, "--mirror-position x")]
    [InlineData(4, "--extrinsic=")]
    public async Task Another_convention_gives_the_figures_as_given_and_names_the_option_that_mends_them(
        int kind,
        string option
    )
    {
        var (code, spoil) = Conventions[kind];
        var clean = await BothAsync(Text(Rows(Estimate)));
        var spoilt = await BothAsync(Text(Rows(i => spoil(Estimate(i)))), code);
        Assert.InRange(spoilt.Number("trajectory.rotation.rmse"), 20, 180);
        Assert.Contains($"with {option}", (string?)spoilt["warnings"]![0]!["message"]);

        string[] fix = kind == 4 ? ["--extrinsic", "0.05 -0.02 0.01 0.5 -0.5 0.5 0.5"] : option.Split(' ');
        string[] import = ["import", "trajectory", "estimate.txt", "--sequence", "s", "--out", "log"];
        Assert.Contains(code, (await _box.JsonAsync(import)).WarningCodes());
        Same(clean, await _box.JsonAsync(["score", "truth.txt", "estimate.txt", .. fix]));
        Same(clean, await _box.JsonAsync(["evaluate", "log", "--only", "summary", .. fix]));
        Assert.Empty((await _box.JsonAsync([.. import, .. fix])).WarningCodes());
    }

    [Fact]
    public async Task A_lever_arm_alone_and_a_wrong_scale_are_named_too()
    {
        await BothAsync(Text(Rows(i => Estimate(i) * new Pose(Rotation.Identity, new(0.2, 0, -0.1)))), "body-frame");
        await BothAsync(Text(Rows(i => new Similarity(Pose.Identity, 0.4) * Estimate(i))), "scale-mismatch");
    }

    public void Dispose() => _box.Dispose();

    internal static Pose Truth(int i) =>
        new(
            Rotation.Exp(0.05 * i * Vector3d.UnitZ)
                * Rotation.Exp(new(0.5 * Math.Sin(0.13 * i), 0.4 * Math.Cos(0.09 * i), 0))
                * MadeSequence.Level,
            new(2 * Math.Cos(0.06 * i), Math.Sin(0.11 * i), 0.5 * Math.Sin(0.17 * i))
        );

    internal static string KittiRow(Pose pose) =>
        string.Join(
            ' ',
            Enumerable
                .Range(0, 12)
                .Select(i =>
                    (i % 4 == 3 ? pose.Translation[i / 4] : pose.Rotation.ToMatrix()[i / 4, i % 4]).ToString(
                        "e12",
                        null
                    )
                )
        );

    private static Pose Estimate(int i) =>
        new Random(7).Pose() * Truth(i) * new Random(7919 * (i + 1) * (i + 1)).Pose(0.003);

    private static List<string[]> Rows(Func<int, Pose> pose, decimal epoch = 0) =>
        [
            .. Enumerable
                .Range(0, Frames)
                .Select(i =>
                    pose(i) is var (q, t)
                        ? (string[])
                            [
                                $"{epoch + i / 10m:0.0}",
                                .. ((double[])[t.X, t.Y, t.Z, q.X, q.Y, q.Z, q.W]).Select(value => $"{value:F10}"),
                            ]
                        : []
                ),
        ];

    private static string Text(IEnumerable<string[]> rows) =>
        string.Concat(rows.Select(row => string.Join(' ', row) + "\n"));

    private static string KittiText(int count) =>
        string.Concat(Enumerable.Range(0, count).Select(i => KittiRow(Estimate(i)) + "\n"));

    private static void Same(JsonNode expected, JsonNode actual) =>
        Assert.All(
            ["pairs", "coverage", "longestGap", "resets", "ate.rmse", "rotation.rmse", "rpe.translation.rmse"],
            figure => Assert.Equal(expected.Number($"trajectory.{figure}"), actual.Number($"trajectory.{figure}"), 1e-6)
        );

    [GeneratedRegex("<pose [^>]*>")]
    private static partial Regex FirstPose();

    private void SetTruth(Func<int, Pose> pose, decimal epoch = 0)
    {
        _box.Write("truth.txt", Text(Rows(pose, epoch)));
        List<Keyframe> keyframes =
        [
            .. Enumerable
                .Range(0, Frames)
                .Select(i => new Keyframe(Timestamp.FromSeconds(epoch + i / 10m)!.Value, pose(i))),
        ];
        var sequence = MadeSequence.Still(_box["s"], 1) with
        {
            Frames = [.. keyframes.Select((keyframe, i) => new FrameRow(i, keyframe.Time, "none"))],
        };
        TrajectoryXml.Save(sequence.TrajectoryFile, keyframes);
        sequence.Save();
    }

    private void Import(PoseSource source, decimal offset) =>
        TrajectoryImport.Import(
            source,
            new(_box["s"], _box["log"], null, null),
            offset,
            TimeMatching.DefaultTolerance,
            singleMap: false
        );

    private async Task<JsonNode> EvaluateAsync(Protocol protocol)
    {
        await Evaluator.EvaluateAsync(_box["log"], new() { Protocol = protocol }, default);
        return JsonNode.Parse(_box.Read("log/evaluation/summary.json"))!;
    }

    /// <summary>Both ways must give the same figures and just these warnings; with <paramref name="more"/>, at least these.</summary>
    private async Task<JsonNode> BothAsync(
        string text,
        string warnings = "",
        AlignmentMode? alignment = null,
        bool more = false,
        Encoding? encoding = null,
        decimal offset = 0,
        string? times = null
    )
    {
        await File.WriteAllBytesAsync(_box["estimate.txt"], (encoding ?? Encoding.UTF8).GetBytes(text));
        var (source, protocol) = (
            new PoseSource(_box["estimate.txt"]) { Times = times },
            new Protocol { Alignment = alignment }
        );
        var scored = JsonNode.Parse(
            new FileScore(new(new(_box["truth.txt"]), source) { Protocol = protocol, Offset = offset })
                .ToJson()
                .ToJsonString()
        )!;
        Import(source, offset);
        var evaluated = await EvaluateAsync(protocol);
        Same(scored, evaluated);
        Assert.All([scored, evaluated], summary =>
            Assert.Equal(
                warnings,
                string.Join(' ', summary.WarningCodes().Distinct().Where(code => !more || code == warnings))
            )
        );
        return scored;
    }

    private void BothFail(string text, params string[] expected)
    {
        var source = new PoseSource(_box.Write("estimate.txt", text));
        Action[] ways = [() => _ = new FileScore(new(new(_box["truth.txt"]), source)), () => Import(source, 0)];
        Assert.All(ways.Select(way => Assert.Throws<InputException>(way).Message), message =>
            Assert.All(expected, part => Assert.Contains(part, message))
        );
    }
}
