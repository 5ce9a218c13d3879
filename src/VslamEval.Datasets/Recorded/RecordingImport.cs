using VslamEval.Datasets.Recorded.Depth;
using VslamEval.Datasets.Recorded.Truth;
using VslamEval.Files;
using VslamEval.Imaging;
using VslamEval.Sequences;
using VslamEval.Trajectories;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Datasets.Recorded;

/// <summary>A sequence that was made from a recording, and what its user should know about it.</summary>
internal sealed record ImportedSequence(Sequence Sequence, IReadOnlyList<Warning> Warnings)
{
    /// <summary>The number of frames that had a depth image.</summary>
    public int DepthFrames { get; init; }

    /// <summary>The value that was taken for one metre in the depth images; null without depth.</summary>
    public double? DepthScale { get; init; }
}

/// <summary>
/// Makes a sequence of a <see cref="Recording"/>: it orders the frames, rectifies a stereo pair where that is needed,
/// gives each frame its true pose, and stores the images as PNG and their depth in metres.
/// </summary>
/// <param name="recording">What the layout's reader found.</param>
/// <param name="sourceFolder">The recording's folder, which names the sequence.</param>
/// <param name="truth">The file of true poses, with what the user says about it; null if there is none.</param>
internal sealed class RecordingImport(Recording recording, string sourceFolder, PoseSource? truth)
{
    // The measured frame rate is rounded, and is kept within what a camera file allows.
    private const int FrameRateDecimals = 3;
    private const double MinFrameRate = 0.001;
    private const double MaxFrameRate = 100_000;

    private readonly List<Warning> _warnings = [.. recording.Warnings];

    /// <summary>Writes the sequence. An earlier import in the folder is replaced once this one is whole.</summary>
    /// <param name="folder">The sequence's folder.</param>
    /// <param name="progress">Gets the numbers of finished and of all frames, from any thread.</param>
    /// <param name="cancellation">Stops the import.</param>
    public ImportedSequence Save(string folder, Action<long, long> progress, CancellationToken cancellation)
    {
        var frames = FramesInOrder();
        var times = frames.ConvertAll(frame => frame.Time);
        var rectification = new Rectification(recording.Cameras);
        var camera = WithMeasuredFrameRate(rectification.Camera, times);
        var cameraTruth = truth is null
            ? RecordedTruth.None
            : RecordedTruth.Read(truth, recording, frames, rectification.BodyFromRectified, _warnings);
        var truePoses = cameraTruth.Poses;
        WarnOfResampling(rectification);
        WarnOfMissingTruth(truePoses.Count, frames.Count);

        var images = new RecordedImages(recording, frames, cancellation);
        MemoryLimit.Require(
            FrameComposer.BytesOfSourceMaps(rectification),
            new Place(sourceFolder),
            "rectifying a pair"
        );
        var composer = new FrameComposer(recording.Cameras, rectification);
        var depth = PrepareDepth(
            frames,
            camera,
            arePixelsMoved: rectification.NeedsResampling || images.AreAnyTurned,
            cancellation
        );

        using var output = new OutputFolder(folder);
        WriteImages(images, composer, depth, output, progress, cancellation);
        _warnings.AddRange(images.Warnings());
        _warnings.AddRange(depth?.Warnings() ?? []);

        FrameRow RowAt(Timestamp time, int index) =>
            new(index, time, Sequence.ImageName(index), depth is null ? null : Sequence.DepthName(index));
        var unnamed = new Sequence(output.Draft, Name: "", Id: null, camera, [.. times.Select(RowAt)])
        {
            HasTrueOrientations = cameraTruth.HasOrientations,
        };
        if (truePoses.Count > 0)
        {
            TrajectoryXml.Save(unnamed.TrajectoryFile, truePoses);
        }

        var sequence = SaveWithId(unnamed, name: Path.GetFileName(Paths.FollowLinks(sourceFolder)));
        var setAside = output.Publish(last: Sequence.FileName);
        _warnings.AddRange(setAside);
        return new ImportedSequence(sequence with { Folder = folder }, _warnings)
        {
            DepthFrames = depth?.FrameCount ?? 0,
            DepthScale = depth?.UnitsPerMetre,
        };
    }

    /// <summary>
    /// Writes <c>sequence.xml</c>. The id is the hash of all files while the sequence has no name, so it does not
    /// depend on what the recording's folder is called.
    /// </summary>
    private static Sequence SaveWithId(Sequence unnamed, string name)
    {
        unnamed.Save();
        var id = ContentHash.OfFolder(unnamed.Folder);

        var sequence = unnamed with { Name = name, Id = id };
        sequence.Save();
        return sequence;
    }

    /// <summary>
    /// The camera at the rate of its frames. Its exposure and readout cannot take longer than a frame.
    /// </summary>
    private static Camera WithMeasuredFrameRate(Camera camera, List<Timestamp> times)
    {
        var frameRate = camera.FrameRate;
        if (times.Count > 1)
        {
            var measured = Math.Round(1 / TimeMatching.MedianStep(times), FrameRateDecimals);
            frameRate = Math.Clamp(measured, MinFrameRate, MaxFrameRate);
        }

        var period = 1 / frameRate;
        return camera with
        {
            FrameRate = frameRate,
            Shutter = Math.Min(camera.Shutter, period),
            Readout = Math.Min(camera.Readout, period),
        };
    }

    private static void WriteImages(
        RecordedImages images,
        FrameComposer composer,
        DepthImport? depth,
        OutputFolder output,
        Action<long, long> progress,
        CancellationToken cancellation
    )
    {
        var framesInMemory = Math.Max(1, MemoryLimit.Bytes / (images.BytesPerFrame + (depth?.BytesPerFrame ?? 0)));
        var finishedFrames = 0;
        Workers.ForEach(
            Enumerable.Range(0, images.FrameCount),
            index =>
            {
                using var file = File.Create(output[Sequence.ImageName(index)]);
                PngWriter.Write(file, composer.Compose(images.Read(index)));
                depth?.Save(index, output[Sequence.DepthName(index)]);
                progress(Interlocked.Increment(ref finishedFrames), images.FrameCount);
            },
            cancellation,
            threads: (int)Math.Min(framesInMemory, Environment.ProcessorCount)
        );
    }

    /// <summary>The frames in rising time. Of several with the same time, the first is kept.</summary>
    private List<RecordedFrame> FramesInOrder()
    {
        var recorded = recording.FrameSet.Frames;
        var frames = recorded.DistinctBy(frame => frame.Time).OrderBy(frame => frame.Time.Nanoseconds).ToList();
        if (frames.Count is 0 or > Sequence.MaxFrames)
        {
            throw new Place(sourceFolder).Error(
                $"there are {frames.Count} frames here, and a sequence needs from 1 to {Sequence.MaxFrames}. "
                    + "Check the folder and its lists."
            );
        }

        var repeated = recorded.Except(frames).Select(frame => frame.Left.Path).ToList();
        if (repeated.Count > 0)
        {
            Warn(
                "repeated-stamps",
                $"{repeated.Count} images repeat the time of another, and are left out: {Examples.OfFiles(repeated)}."
            );
        }

        return frames;
    }

    /// <summary>Depth that cannot be used is an error if the user has asked for it, and else is left out.</summary>
    private DepthImport? PrepareDepth(
        List<RecordedFrame> frames,
        Camera camera,
        bool arePixelsMoved,
        CancellationToken cancellation
    )
    {
        var options = recording.Options;
        if (options.WantsDepth == false || (recording.Depth is null && options.WantsDepth is null))
        {
            return null;
        }

        try
        {
            var folder = new Place(sourceFolder);
            var source = recording.Depth
                ?? throw folder.Error("there are no depth images here. Name their folder with --depth.");
            if (arePixelsMoved)
            {
                throw folder.Error(
                    "the images are rectified or turned upright, and their depth images would no longer fit them. "
                        + "Import the left camera with --mono, from images without an EXIF orientation."
                );
            }

            return DepthImport.Prepare(source, frames, camera, options.MaxSecondsApart, cancellation);
        }
        catch (InputException e) when (options.WantsDepth is null)
        {
            Warn("no-depth", $"The depth images are left out. {e.Message}");
            return null;
        }
    }

    private void WarnOfResampling(Rectification rectification)
    {
        if (rectification.NeedsResampling)
        {
            Warn(
                "rectified",
                "The two cameras differ or are not parallel, so the images are resampled to a rectified pinhole pair. "
                    + "--mono keeps the left one as it is."
            );
        }
    }

    private void WarnOfMissingTruth(int truePoseCount, int frameCount)
    {
        if (truePoseCount == 0)
        {
            Warn("no-trajectory-truth", "There is no true trajectory. If there is a file, name it with --truth.");
        }
        else if (truePoseCount < frameCount)
        {
            Warn(
                "partial-truth",
                $"{frameCount - truePoseCount} of {frameCount} frames lie outside the truth or in its gaps, "
                    + "and will not be scored."
            );
        }
    }

    private void Warn(string code, string message) => _warnings.Add(new Warning(code, message));
}
