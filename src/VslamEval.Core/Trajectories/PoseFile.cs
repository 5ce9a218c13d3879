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
        var root = Directory.Exists(path) ? File.Exists(System.IO.Path.Combine(path, Sequence.FileName)) ? "sequence" : "slamLog" : XmlInput.RootOf(path)?.Name;
        switch (root)
        {
            case "sequence":
                file.AddKeyframes(Sequence.Load(Directory.Exists(path) ? path : new Place(path).Resolve(".")).TruePoses());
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

        return file.Rows.Count > 0 ? file : throw new Place(path).Error("there is no pose here. Name a TUM, KITTI or EuRoC trajectory, or a log or a sequence with truth.");
    }

    public static Warning Invalid(Place first, int count) => new(
        "invalid-poses", $"{first}: this pose is not finite, or has a zero quaternion{(count > 1 ? $", and so have {count - 1} more" : "")}. Such poses count as lost.");

    /// <summary>The first column of a file, or the second where the first counts the rows, as in DSO's.</summary>
    public static List<(decimal Stamp, int Line)> ReadTimes(string path)
    {
        var rows = new TextTable(path).Rows().ToList();

        // On its own, "0,1" is one number.
        if (rows.Count > 1 && rows.TrueForAll(row => row.Cells.Length <= 2 && row.Cells.All(cell => cell.All(char.IsAsciiDigit))) && rows.Exists(row => row.HasCommas))
        {
            rows = rows.ConvertAll(row => row with { Cells = [string.Join('.', row.Cells)] });
        }

        var counted = rows.Count > 1 && rows.Index().All(entry => entry.Item.Cells.Length > 1 && entry.Item.TryReal(1) is not null && entry.Item.TryReal(0) == rows[0].TryReal(0) + entry.Index);
        return rows.ConvertAll(row => (row.Exact(counted ? 1 : 0), row.Place.Line));
    }

    /// <summary>Gives a file without times one from each row of another.</summary>
    public void SetTimes(string timesFile)
    {
        var times = IsTimed ? throw new Place(Path).Error($"this file has times of its own. Leave out {timesFile}.") : ReadTimes(timesFile);
        if (times.Count != Rows.Count)
        {
            throw new Place(timesFile).Error($"there are {times.Count} times here for the {Rows.Count} poses of {Path}. Give one time for each pose: where frames were lost, nothing else tells which.");
        }

        for (var i = 0; i < Rows.Count; i++)
        {
            Rows[i] = Rows[i] with { Stamp = times[i].Stamp };
        }

        IsTimed = true;
    }

    /// <summary>Systems start a new map at the identity. A jump to exactly there is a reset, where a path that comes home is none.</summary>
    public void FindResets()
    {
        List<int> known = [.. Enumerable.Range(0, Rows.Count).Where(i => Rows[i].Pose is not null).OrderBy(i => Rows[i].Stamp)];
        List<int> origins = [.. Enumerable.Range(1, Math.Max(0, known.Count - 1)).Where(k => Rows[known[k]].Pose is { Translation.Length: < 1e-9, Rotation.Angle: < 1e-6 })];
        if (Format == TrajectoryFormat.Xml || origins.Count == 0)
        {
            return;
        }

        double Step(int k) => (Rows[known[k]].Pose!.Value.Translation - Rows[known[k - 1]].Pose!.Value.Translation).Length;
        var resets = origins.Where(k => k > 1 && Step(k) > 5 * Enumerable.Range(Math.Max(1, k - 5), Math.Min(5, k - 1)).Max(Step) && Step(k) > 0).ToHashSet();
        for (int k = 0, map = 0; k < known.Count; k++)
        {
            Rows[known[k]] = Rows[known[k]] with { Map = map += resets.Contains(k) ? 1 : 0 };
        }

        if (resets.Count > 0)
        {
            Warnings.Add(new("resets", $"{new Place(Path, Rows[known[resets.Min()]].Line)}: the pose jumps to the identity, which is taken for the start of a new map. --single-map turns that off."));
        }
    }

    /// <summary>In rising time, each time once.</summary>
    public List<StampedPose> ToTimeline(TimeUnit unit, decimal offsetSeconds = 0)
    {
        var stamped = Rows.ConvertAll(row => (row.Line, Pose: new StampedPose(
            (Math.Abs(row.Stamp) < 1e20m ? Timestamp.FromSeconds(row.Stamp * unit.Seconds + offsetSeconds) : null)
                ?? throw new Place(Path, row.Line).Error($"the time {row.Stamp} is out of range in {unit.Word}. Check the time unit."),
            row.Pose,
            row.Map)));
        if (Enumerable.Range(1, stamped.Count - 1).FirstOrDefault(i => stamped[i].Pose.Time.Nanoseconds < stamped[i - 1].Pose.Time.Nanoseconds) is > 0 and var early)
        {
            Warnings.Add(new("unsorted-stamps", $"{new Place(Path, stamped[early].Line)}: this time lies before the one above. The poses are sorted by time."));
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

            (timeline[^1], firstRepeat) = (timeline[^1].Pose is null ? pose : timeline[^1], firstRepeat > 0 ? firstRepeat : line);
        }

        if (timeline.Count < stamped.Count)
        {
            Warnings.Add(new("repeated-stamps", $"{new Place(Path, firstRepeat)}: this time stands twice; {stamped.Count - timeline.Count} rows repeat one. The first pose of each time is used."));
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
            throw row.Place.Error("the matrix holds no rotation: it is scaled, sheared or mirrored. KITTI has the 3x4 matrix [R t] by rows.");
        }
    }

    // A number that has lost digits is still a number. It shows by being shorter than every one above it.
    private static int Digits(string cell) => cell.IndexOf('.') is >= 0 and var point ? cell.Length - point : 0;

    private void AddKeyframes(IEnumerable<Keyframe> keyframes) => Rows.AddRange(keyframes.Select(keyframe => new PoseRow(keyframe.Time.Nanoseconds / 1e9m, keyframe.WorldFromCamera, 0, 0)));

    private void ReadLog()
    {
        using var log = LogReader.Open(Path).WithoutLandmarks();
        var sequence = log.FindSequence(null);
        var frames = log.ReadFrames().Select(frame => sequence.Require(frame.Index, frame.Place) is var row ? (frame.Index, frame.WorldFromCamera, frame.Map) : default).ToDictionary(frame => frame.Index);
        Rows.AddRange(sequence.Frames.Select(row => new PoseRow(row.Time.Nanoseconds / 1e9m, frames.GetValueOrDefault(row.Index).WorldFromCamera, frames.GetValueOrDefault(row.Index).Map, 0)));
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
            if (row.IsUnended && Rows.Count > 2 && (row.Cells.Length < columns || (used == columns && (Digits(row.Cells[^1]) < fewestDigits || row.TryReal(used - 1) is null))))
            {
                Warnings.Add(new("cut-off", $"{row.Place}: the last line is cut off, as after a crash. Its pose counts as lost."));
                Rows.AddRange(IsTimed ? [] : [new(Rows.Count, null, 0, row.Place.Line)]);
                break;
            }

            var pose = row.Cells.Length == columns ? ReadPose(row, layout.Values)
                : throw row.Place.Error($"this line has {row.Cells.Length} columns, and the others have {columns}. Complete it, or comment it out with #.");
            Rows.Add(new(layout.Time is { } time ? row.Exact(time) : Rows.Count, pose, 0, row.Place.Line));
            (invalid, firstInvalid, fewestDigits) = pose is null
                ? (invalid + 1, invalid == 0 ? row.Place : firstInvalid, fewestDigits)
                : (invalid, firstInvalid, Math.Min(fewestDigits, Digits(row.Cells[^1])));
        }

        Warnings.AddRange(invalid > 0 ? [Invalid(firstInvalid, invalid)] : []);
    }
}
