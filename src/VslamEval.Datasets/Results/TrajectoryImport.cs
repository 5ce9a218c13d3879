namespace VslamEval.Datasets;

/// <summary>Where another system's result goes, and what to call it.</summary>
internal sealed record LogTarget(string Sequence, string Folder, string? System, MapScale? Scale)
{
    public LogWriter Create(
        SequenceReader reader,
        string defaultName,
        MapScale? defaultScale,
        IEnumerable<Warning> warnings
    )
    {
        var log = LogWriter.Create(Folder, System ?? defaultName, reader, Scale ?? defaultScale);
        log.IsLive = false;
        warnings.ToList().ForEach(log.StoreWarning);
        return log;
    }
}

internal sealed record ImportedLog(int Poses, int Frames, int Features, IReadOnlyList<Warning> Warnings);

/// <summary>Turns the trajectory file of an unmodified system into a log.</summary>
internal static class TrajectoryImport
{
    public static ImportedLog Import(
        PoseSource source,
        LogTarget target,
        decimal offset,
        double tolerance,
        bool singleMap
    )
    {
        using var reader = SequenceReader.Open(target.Sequence);
        var (sequence, file) = (reader.Sequence, source.Load(findResets: !singleMap));
        var frameTimes = sequence.Frames.Select(frame => frame.Time).ToList();
        var timeline =
            file.IsTimed ? OnTheSequencesClock(source, file, sequence, offset)
            : offset != 0 ? throw new InputException("--offset needs times. Give them with --times.")
            : file.Rows.Count == frameTimes.Count
                ? [.. file.Rows.Zip(frameTimes, (row, time) => new StampedPose(time, row.Pose, row.Map))]
            : throw new Place(source.Path).Error(
                $"there are {file.Rows.Count} poses here for {frameTimes.Count} frames. Without times they pair by row, and a lost frame would shift every later one. Give a time for each pose with --times."
            );
        var poses = timeline.FindAll(row => row.Pose is not null);
        var times = poses.ConvertAll(row => row.Time);
        var partners = TimeMatching.OneToOne(frameTimes, times, tolerance);
        var matched = partners.Count(partner => partner >= 0);
        if (matched == 0 && poses.Count > 0)
        {
            throw TimeMatching.NoOverlap(
                source.Path,
                times,
                sequence.Folder,
                frameTimes,
                tolerance,
                "Check --offset, or raise --max-diff."
            );
        }

        file.Warnings.AddRange(
            matched < poses.Count
                ?
                [
                    new(
                        "unmatched",
                        $"{poses.Count - matched} of the {poses.Count} poses of {source.Path} belong to no frame, and are left out."
                    ),
                ]
                : []
        );
        using var log = target.Create(reader, Path.GetFileNameWithoutExtension(source.Path), file.Scale, file.Warnings);
        int? map = null;
        foreach (var (frame, partner) in sequence.Frames.Zip(partners).Where(entry => entry.Second >= 0))
        {
            if (poses[partner].Map != (map ??= poses[partner].Map))
            {
                log.StartNewMap();
                map = poses[partner].Map;
            }

            log.BeginFrame(frame.Index);
            log.LogPose(poses[partner].Pose!.Value);
            log.EndFrame();
        }

        return new(matched, frameTimes.Count, 0, file.Warnings);
    }

    /// <summary>Times that carry an export's epoch lose it again.</summary>
    private static List<StampedPose> OnTheSequencesClock(
        PoseSource source,
        PoseFile file,
        Sequence sequence,
        decimal offset
    )
    {
        var (first, last, epoch) = (
            sequence.Frames[0].Time.Nanoseconds / 1e9m,
            sequence.Frames[^1].Time.Nanoseconds / 1e9m,
            Exporter.Epoch(sequence) / 1e9m
        );
        var (start, end) = (source.Unit ?? TimeUnit.Of(file)).Span(file);
        var shift = start + offset <= last + epoch + 1 && end + offset >= first + epoch - 1 ? epoch : 0;
        return file.ToTimeline(
            source.Settle(file, TimeUnit.Of(file, (first + shift, last + shift)), "--time-unit"),
            offset - shift
        );
    }
}
