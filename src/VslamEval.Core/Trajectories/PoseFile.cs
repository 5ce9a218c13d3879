namespace VslamEval;

/// <summary>A row of a trajectory file, with its stamp in the file's own unit. No pose means lost.</summary>
internal readonly record struct PoseRow(decimal Stamp, Pose? Pose, int Map, int Line);

/// <summary>The same with its time settled.</summary>
internal readonly record struct StampedPose(Timestamp Time, Pose? Pose, int Map);

/// <summary>A trajectory as a file has it, in any of the formats that systems and data sets write.</summary>
internal sealed class PoseFile
{
    private const int RowsToDetect = 50;

    private PoseFile(string path) => Path = path;

    public string Path { get; }

    public TrajectoryFormat Format { get; private set; }

    /// <summary>Null where the file has no quaternion columns.</summary>
    public bool? IsWFirst { get; private set; }

    /// <summary>Without times, the stamps are the rows' positions from 0.</summary>
    public bool IsTimed { get; private set; } = true;

    /// <summary>Known for a log.</summary>
    public MapScale? Scale { get; private set; }

    public List<PoseRow> Rows { get; } = [];

    public List<Warning> Warnings { get; } = [];

    /// <summary>A text file, a trajectory of ours, a log's live poses, or a sequence's truth at its frames.</summary>
    public static PoseFile Load(string path, TrajectoryFormat? format = null)
    {
        var file = new PoseFile(path) { Format = TrajectoryFormat.Xml };
        var root = Directory.Exists(path)
            ? File.Exists(System.IO.Path.Combine(path, Sequence.FileName))
                ? "sequence"
                : "slamLog"
            : XmlInput.RootOf(path)?.Name;
        switch (root)
        {
            case "sequence":
                file.AddKeyframes(
                    Sequence.Load(Directory.Exists(path) ? path : new Place(path).Resolve(".")).TruePoses()
                );
                break;
            case "slamLog":
                file.ReadLog();
                break;
            case null when format != TrajectoryFormat.Xml && !StartsAsXml(path):
                file.ReadText(format);
                break;
            default:
                file.AddKeyframes(TrajectoryXml.Load(path).Keyframes);
                break;
        }

        return file.Rows.Count > 0
            ? file
            : throw new Place(path).Error(
                "there is no pose here. Name a TUM, KITTI or EuRoC trajectory, or a log or a sequence with truth."
            );
    }

    public static Warning Invalid(Place first, int count) =>
        new(
            "invalid-poses",
            $"{first}: this pose is not finite, or has a zero quaternion{(count > 1 ? $", and so have {count - 1} more" : "")}. Such poses count as lost."
        );

    /// <summary>The first column of a file, or the second where the first counts the rows, as in DSO's.</summary>
    public static List<(decimal Stamp, int Line)> ReadTimes(string path)
    {
        var table = new TextTable(path);
        var rows = table.Rows().ToList();
        var counted =
            rows.Count > 1
            && rows.Index()
                .All(entry =>
                    entry.Item.Cells.Length > 1
                    && entry.Item.TryReal(0) == rows[0].TryReal(0) + entry.Index
                    && (entry.Index == 0 || entry.Item.TryReal(1) > rows[entry.Index - 1].TryReal(1))
                );

        // Otherwise, and without a second column's name, "0,1" is one number.
        if (
            !counted
            && !table.Header.Any(line => line.Contains(','))
            && rows.TrueForAll(row =>
                row.Cells.Length <= (row.HasCommas ? 2 : 1) && row.Cells.All(cell => cell.All(char.IsAsciiDigit))
            )
        )
        {
            rows = rows.ConvertAll(row => row with { Cells = [string.Join('.', row.Cells)] });
        }

        return rows.ConvertAll(row => (row.Exact(counted ? 1 : 0), row.Place.Line));
    }

    /// <summary>Gives a file without times one from each row of another.</summary>
    public void SetTimes(string timesFile)
    {
        var times = IsTimed
            ? throw new Place(Path).Error($"this file has times of its own. Leave out {timesFile}.")
            : ReadTimes(timesFile);
        if (times.Count != Rows.Count)
        {
            throw new Place(timesFile).Error(
                $"there are {times.Count} times here for the {Rows.Count} poses of {Path}. Give one time for each pose: where frames were lost, nothing else tells which."
            );
        }

        for (var i = 0; i < Rows.Count; i++)
        {
            Rows[i] = Rows[i] with { Stamp = times[i].Stamp };
        }

        IsTimed = true;
    }

    /// <summary>
    /// Systems start a new map at the identity, and some write it while they are lost. No measured pose is exactly that by chance,
    /// but a computed path may come home to it; so it is a reset unless the motion before it leads there.
    /// </summary>
    public void FindResets(PoseCorrection order)
    {
        List<int> known =
        [
            .. Enumerable
                .Range(0, Format == TrajectoryFormat.Xml ? 0 : Rows.Count)
                .Where(i => Rows[i].Pose is not null)
                .OrderBy(i => Rows[i].Stamp),
        ];
        List<Pose> poses = known.ConvertAll(i => order.Apply(Rows[i].Pose!.Value));
        bool IsIdentity(int k) => k < poses.Count && poses[k] is { Translation.Length: < 1e-9, Rotation.Angle: < 1e-6 };
        bool IsLedTo(int k) =>
            k > 1
            && poses[k - 2].Inverse() * poses[k - 1] is var step
            && poses[k - 1] * step is var next
            && next.Translation.Length <= step.Translation.Length / 2 + 1e-9
            && next.Rotation.Angle <= step.Rotation.Angle / 2 + 1e-6;
        var (resets, lost) = (new List<int>(), new List<int>());
        for (var (k, jumped) = (1, false); k < known.Count; k++)
        {
            jumped = IsIdentity(k) && (IsIdentity(k - 1) ? jumped : !IsLedTo(k));

            // Of a run of identities, the last starts the next map, if anything follows.
            var isLost = jumped && (IsIdentity(k + 1) || k + 1 == known.Count);
            (
                jumped
                    ? isLost
                        ? lost
                        : resets
                    : null
            )?.Add(Rows[known[k]].Line);
            Rows[known[k]] = Rows[known[k]] with { Map = resets.Count, Pose = isLost ? null : Rows[known[k]].Pose };
        }

        const string Remedy = "--single-map turns that off.";
        Warnings.AddRange(
            resets
                .Take(1)
                .Select(line => new Warning(
                    "resets",
                    $"{new Place(Path, line)}: the pose jumps to the identity, which is taken for the start of a new map. {Remedy}"
                ))
        );
        Warnings.AddRange(
            lost.Take(1)
                .Select(line => new Warning(
                    "invalid-poses",
                    $"{new Place(Path, line)}: the pose jumps to the identity and stays there, so {lost.Count} poses count as lost. {Remedy}"
                ))
        );
    }

    /// <summary>In rising time, each time once.</summary>
    public List<StampedPose> ToTimeline(TimeUnit unit, decimal offsetSeconds = 0)
    {
        var stamped = Rows.ConvertAll(row =>
            (
                row.Line,
                Pose: new StampedPose(
                    (
                        Math.Abs(row.Stamp) < 1e20m
                            ? Timestamp.FromSeconds(row.Stamp * unit.Seconds + offsetSeconds)
                            : null
                    )
                        ?? throw new Place(Path, row.Line).Error(
                            $"the time {row.Stamp} is out of range in {unit.Word}. Check the time unit."
                        ),
                    row.Pose,
                    row.Map
                )
            )
        );
        if (
            Enumerable
                .Range(1, stamped.Count - 1)
                .FirstOrDefault(i => stamped[i].Pose.Time.Nanoseconds < stamped[i - 1].Pose.Time.Nanoseconds)
            is > 0
                and var early
        )
        {
            Warnings.Add(
                new(
                    "unsorted-stamps",
                    $"{new Place(Path, stamped[early].Line)}: this time lies before the one above. The poses are sorted by time."
                )
            );
            stamped = [.. stamped.OrderBy(row => row.Pose.Time.Nanoseconds)];
        }

        var (timeline, firstRepeat) = (new List<StampedPose>(stamped.Count), 0);
        foreach (var (line, pose) in stamped)
        {
            if (timeline.Count == 0 || timeline[^1].Time != pose.Time)
            {
                timeline.Add(pose);
                continue;
            }

            (timeline[^1], firstRepeat) = (
                timeline[^1].Pose is null ? pose : timeline[^1],
                firstRepeat > 0 ? firstRepeat : line
            );
        }

        if (timeline.Count < stamped.Count)
        {
            Warnings.Add(
                new(
                    "repeated-stamps",
                    $"{new Place(Path, firstRepeat)}: this time stands twice; {stamped.Count - timeline.Count} rows repeat one. The first pose of each time is used."
                )
            );
        }

        return timeline;
    }

    private static bool StartsAsXml(string path)
    {
        using var reader = TextFile.Open(path);
        var head = new char[200];
        return head.AsSpan(0, reader.ReadBlock(head)).TrimStart() is ['<', ..];
    }

    private static Pose? ReadPose(TextRow row, int[] columns)
    {
        Span<double> v = stackalloc double[columns.Length];
        var finite = true;
        for (var i = 0; i < v.Length; i++)
        {
            finite &= GeometryXml.Coordinate.Contains(v[i] = row.Real(columns[i]));
        }

        if (!finite || !(v.Length == 7 ? v[3..] : v).ContainsAnyExcept(0))
        {
            return null;
        }

        if (v.Length == 7)
        {
            return new(GeometryXml.UnitQuaternion(v[3], v[4], v[5], v[6], row.Place), new(v[0], v[1], v[2]));
        }

        try
        {
            return Pose.FromMatrix(v);
        }
        catch (ArgumentException)
        {
            throw row.Place.Error(
                "the matrix holds no rotation: it is scaled, sheared or mirrored. KITTI has the 3x4 matrix [R t] by rows."
            );
        }
    }

    // A number that has lost digits is still a number. It shows by being shorter than every one above it.
    private static int Digits(string cell) => cell.IndexOf('.') is >= 0 and var point ? cell.Length - point : 0;

    private void AddKeyframes(IEnumerable<Keyframe> keyframes) =>
        Rows.AddRange(
            keyframes.Select(keyframe => new PoseRow(keyframe.Time.Nanoseconds / 1e9m, keyframe.WorldFromCamera, 0, 0))
        );

    private void ReadLog()
    {
        using var log = LogReader.Open(Path).WithoutLandmarks();
        var sequence = log.FindSequence(null);
        var frames = log.ReadFrames()
            .Select(frame =>
                sequence.Require(frame.Index, frame.Place) is var row
                    ? (frame.Index, frame.WorldFromCamera, frame.Map)
                    : default
            )
            .ToDictionary(frame => frame.Index);
        Rows.AddRange(
            sequence.Frames.Select(row => new PoseRow(
                row.Time.Nanoseconds / 1e9m,
                frames.GetValueOrDefault(row.Index).WorldFromCamera,
                frames.GetValueOrDefault(row.Index).Map,
                0
            ))
        );
        Scale = log.ScaleWith(sequence.Camera);
        Warnings.AddRange(log.Warnings);
    }

    private void ReadText(TrajectoryFormat? format)
    {
        var table = new TextTable(Path);
        using var rows = table.Rows().GetEnumerator();
        IEnumerable<TextRow> Rest()
        {
            while (rows.MoveNext())
            {
                yield return rows.Current;
            }
        }

        var head = Rest().Take(RowsToDetect).ToList();
        if (head.Count == 0)
        {
            return;
        }

        var columns = head.CountBy(row => row.Cells.Length).MaxBy(group => (group.Value, group.Key)).Key;
        var layout = ColumnLayout.Detect(table.Header, head, columns, format);
        (Format, IsWFirst, IsTimed) = (layout.Format, layout.IsWFirst, layout.Time is not null);
        var (fewestDigits, invalid, firstInvalid) = (int.MaxValue, 0, default(Place));
        foreach (var row in head.Concat(Rest()))
        {
            var used = layout.Values.Max() + 1;
            if (
                row.IsUnended
                && Rows.Count > 2
                && (
                    row.Cells.Length < columns
                    || (used == columns && (Digits(row.Cells[^1]) < fewestDigits || row.TryReal(used - 1) is null))
                )
            )
            {
                Warnings.Add(
                    new("cut-off", $"{row.Place}: the last line is cut off, as after a crash. Its pose counts as lost.")
                );
                Rows.AddRange(IsTimed ? [] : [new(Rows.Count, null, 0, row.Place.Line)]);
                break;
            }

            var pose =
                row.Cells.Length == columns
                    ? ReadPose(row, layout.Values)
                    : throw row.Place.Error(
                        $"this line has {row.Cells.Length} columns, and the others have {columns}. Complete it, or comment it out with #."
                    );
            Rows.Add(new(layout.Time is { } time ? row.Exact(time) : Rows.Count, pose, 0, row.Place.Line));
            (invalid, firstInvalid, fewestDigits) = pose is null
                ? (invalid + 1, invalid == 0 ? row.Place : firstInvalid, fewestDigits)
                : (invalid, firstInvalid, Math.Min(fewestDigits, Digits(row.Cells[^1])));
        }

        Warnings.AddRange(invalid > 0 ? [Invalid(firstInvalid, invalid)] : []);
    }
}
