namespace VslamEval.Datasets;

/// <summary>One camera of a recording, and where it sits on the body whose poses the truth gives.</summary>
internal sealed record RecordedEye(Camera Camera, Pose BodyFromEye);

internal sealed record RecordedFrame(Timestamp Time, string[] Images);

/// <summary>What the user says about a recording, beyond its own files.</summary>
internal sealed record ImportOptions
{
    public Camera? Camera { get; init; }

    public string? Times { get; init; }

    public string? Right { get; init; }

    /// <summary>Keep the left camera alone, as it is.</summary>
    public bool Mono { get; init; }
}

/// <summary>Recorded images as a data set has them, on their way to a sequence.</summary>
/// <param name="Eyes">One or two. A single eye with a baseline has its pair side by side in one image.</param>
/// <param name="Frames">In any order.</param>
/// <param name="Truth">The body's trajectory, if there is one.</param>
internal sealed record Recording(RecordedEye[] Eyes, List<RecordedFrame> Frames, PoseSource? Truth)
{
    public List<Warning> Warnings { get; init; } = [];

    /// <summary>A stereo pair is rectified where it is not yet, since a sequence's eyes share one calibration.</summary>
    public Sequence Save(string source, string folder, Action<long, long> progress, CancellationToken cancellation)
    {
        var frames = Frames.DistinctBy(frame => frame.Time).OrderBy(frame => frame.Time.Nanoseconds).ToList();
        if (frames.Count is 0 or > Sequence.MaxFrames)
        {
            throw new Place(source).Error(
                $"there are {frames.Count} frames here, and a sequence needs from 1 to {Sequence.MaxFrames}. Check the folder and its lists."
            );
        }

        Warnings.AddRange(
            frames.Count < Frames.Count
                ?
                [
                    new(
                        "repeated-stamps",
                        $"{Frames.Count - frames.Count} images repeat the time of another, and are left out."
                    ),
                ]
                : []
        );
        var times = frames.ConvertAll(frame => frame.Time);
        var rig = new Rectification(Eyes);
        var rate =
            frames.Count > 1
                ? Math.Clamp(Math.Round(1 / TimeMatching.Period(times), 3), 0.001, 100_000)
                : Eyes[0].Camera.FrameRate;
        var camera = rig.Camera with
        {
            FrameRate = rate,
            Shutter = Math.Min(rig.Camera.Shutter, 1 / rate),
            Readout = Math.Min(rig.Camera.Readout, 1 / rate),
        };

        // An extrinsic that the user gives has moved the truth to the left camera already, and takes the place of the data set's.
        var toCamera = Truth?.Correction.CameraFromBody is null
            ? rig.BodyFromCamera
            : Eyes[0].BodyFromEye.Inverse() * rig.BodyFromCamera;
        var truth = Truth is null
            ? []
            : TruePoses(Truth, times)
                .ConvertAll(keyframe => keyframe with { WorldFromCamera = keyframe.WorldFromCamera * toCamera });
        Warnings.AddRange(
            rig.Resamples
                ?
                [
                    new(
                        "rectified",
                        "The two cameras differ or are not parallel, so the images are resampled to a rectified pinhole pair. --mono keeps the left one as it is."
                    ),
                ]
                : []
        );
        Warnings.AddRange(
            truth.Count == 0
                ? [new("no-trajectory-truth", "There is no true trajectory. If there is a file, name it with --truth.")]
            : truth.Count < frames.Count
                ?
                [
                    new(
                        "partial-truth",
                        $"{frames.Count - truth.Count} of {frames.Count} frames lie outside the truth or in its gaps, and will not be scored."
                    ),
                ]
            : []
        );

        using var output = new OutputFolder(folder);
        var done = 0;
        Workers.ForEach(
            frames.Index(),
            entry =>
            {
                using var file = File.Create(output[Sequence.ImageName(entry.Index)]);
                PngWriter.Write(file, rig.Read(entry.Item.Images));
                progress(Interlocked.Increment(ref done), frames.Count);
            },
            cancellation
        );
        var sequence = new Sequence(
            output.Draft,
            Path.GetFileName(Paths.Real(source)),
            null,
            camera,
            [.. times.Select((time, i) => new FrameRow(i, time, Sequence.ImageName(i)))]
        );
        if (truth.Count > 0)
        {
            TrajectoryXml.Save(sequence.TrajectoryFile, truth);
        }

        (sequence with { Name = "" }).Save();
        (sequence = sequence with { Id = ContentHash.OfFolder(output.Draft) }).Save();
        output.Publish(Sequence.FileName);
        return sequence with { Folder = folder };
    }

    private List<Keyframe> TruePoses(PoseSource source, List<Timestamp> times)
    {
        var file = source.Load();
        var timeline = file.ToTimeline(
            source.Settle(
                file,
                TimeUnit.Of(file, (times[0].Nanoseconds / 1e9m, times[^1].Nanoseconds / 1e9m)),
                "--truth-time-unit"
            )
        );
        Warnings.AddRange(file.Warnings);
        if (!file.IsTimed)
        {
            return timeline.Count == times.Count
                ? PoseSource.Known(timeline.Zip(times, (row, time) => row with { Time = time }))
                : throw new Place(source.Path).Error(
                    $"there are {timeline.Count} poses here for {times.Count} frames, and no times to pair them by. Give them with --truth-times."
                );
        }

        var known = PoseSource.Known(timeline);
        var truth =
            known.Count == 0
                ? []
                : PoseSource.Known(
                    TimeMatching.Interpolate(known, times).Zip(times, (pose, time) => new StampedPose(time, pose, 0))
                );
        return truth.Count > 0
            ? truth
            : throw new Place(source.Path).Error(
                $"the truth runs from {timeline[0].Time} to {timeline[^1].Time} s, and the images from {times[0]} to {times[^1]} s, so no frame has a true pose. Give the images' times with --times, or correct the truth's."
            );
    }
}
