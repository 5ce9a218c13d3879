using VslamEval.Files;
using VslamEval.Imaging;
using VslamEval.Sequences;
using VslamEval.Trajectories;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Datasets.Recorded;

/// <summary>A sequence that was made from a recording, and what its user should know about it.</summary>
internal sealed record ImportedSequence(Sequence Sequence, IReadOnlyList<Warning> Warnings);

/// <summary>
/// Makes a sequence of a <see cref="Recording"/>: it orders the frames, rectifies a stereo pair where that is needed,
/// gives each frame its true pose, and stores the images as PNG.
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
        var truePoses = TruePosesOfCamera(rectification, times);
        WarnOfResampling(rectification);
        WarnOfMissingTruth(truePoses.Count, frames.Count);

        var images = new RecordedImages(recording, frames, cancellation);
        MemoryLimit.Require(
            FrameComposer.BytesOfSourceMaps(rectification),
            new Place(sourceFolder),
            "rectifying a pair"
        );
        var composer = new FrameComposer(recording.Cameras, rectification);

        using var output = new OutputFolder(folder);
        WriteImages(images, composer, output, progress, cancellation);
        _warnings.AddRange(images.Warnings());

        FrameRow[] rows = [.. times.Select((time, index) => new FrameRow(index, time, Sequence.ImageName(index)))];
        var unnamed = new Sequence(output.Draft, Name: "", Id: null, camera, rows);
        if (truePoses.Count > 0)
        {
            TrajectoryXml.Save(unnamed.TrajectoryFile, truePoses);
        }

        var sequence = SaveWithId(unnamed, name: Path.GetFileName(Paths.FollowLinks(sourceFolder)));
        var setAside = output.Publish(last: Sequence.FileName);
        _warnings.AddRange(setAside);
        return new ImportedSequence(sequence with { Folder = folder }, _warnings);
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
        OutputFolder output,
        Action<long, long> progress,
        CancellationToken cancellation
    )
    {
        var framesInMemory = MemoryLimit.Bytes / images.BytesPerFrame;
        var finishedFrames = 0;
        Workers.ForEach(
            Enumerable.Range(0, images.FrameCount),
            index =>
            {
                using var file = File.Create(output[Sequence.ImageName(index)]);
                PngWriter.Write(file, composer.Compose(images.Read(index)));
                progress(Interlocked.Increment(ref finishedFrames), images.FrameCount);
            },
            cancellation,
            threads: (int)Math.Min(framesInMemory, Environment.ProcessorCount)
        );
    }

    /// <summary>The frames in rising time. Of several with the same time, the first is kept.</summary>
    private List<RecordedFrame> FramesInOrder()
    {
        var frames = recording.Frames.DistinctBy(frame => frame.Time).OrderBy(frame => frame.Time.Nanoseconds).ToList();
        if (frames.Count is 0 or > Sequence.MaxFrames)
        {
            throw new Place(sourceFolder).Error(
                $"there are {frames.Count} frames here, and a sequence needs from 1 to {Sequence.MaxFrames}. "
                    + "Check the folder and its lists."
            );
        }

        var repeatedCount = recording.Frames.Count - frames.Count;
        if (repeatedCount > 0)
        {
            Warn("repeated-stamps", $"{repeatedCount} images repeat the time of another, and are left out.");
        }

        return frames;
    }

    /// <summary>The poses of the sequence's left camera, which rectification may have turned.</summary>
    private List<Keyframe> TruePosesOfCamera(Rectification rectification, List<Timestamp> times)
    {
        if (truth is null)
        {
            return [];
        }

        // An extrinsic that the user gives takes the place of the data set's. It has moved the truth from the body to
        // the recorded left camera already.
        var trackedFromCamera = rectification.BodyFromRectified;
        if (truth.Correction.CameraFromBody is not null)
        {
            trackedFromCamera = recording.Cameras[0].BodyFromCamera.Inverse() * rectification.BodyFromRectified;
        }

        var trackedPoses = RecordedTruth.AtFrames(truth, times, _warnings);
        return trackedPoses.ConvertAll(tracked => new Keyframe(
            tracked.Time,
            tracked.WorldFromCamera * trackedFromCamera
        ));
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
