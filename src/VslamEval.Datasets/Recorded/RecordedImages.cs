using VslamEval.Cameras;
using VslamEval.Files;
using VslamEval.Imaging;

namespace VslamEval.Datasets.Recorded;

/// <summary>
/// Reads the image files of a recording in the orientation to which its calibration applies. Several threads may use it
/// at once.
/// </summary>
/// <remarks>
/// A calibration does not say whether it was made on the stored pixels or on the upright picture. The upright one is
/// assumed, as OpenCV's <c>imread</c> gives it, unless only the stored pixels have the camera's size. One choice holds
/// for the whole recording, so all headers are read before the first pixel.
/// </remarks>
internal sealed class RecordedImages
{
    private readonly RecordedCamera[] _cameras;
    private readonly bool _mayBePairs;
    private readonly bool _isTurnedUpright;

    /// <summary>The files in the order of the frames, and within a frame in that of the cameras.</summary>
    private readonly RecordedFile[] _files;

    /// <summary>The value of white in the 16-bit files, if they do not use their whole range.</summary>
    private readonly int? _white;

    private readonly List<Warning> _rangeWarnings = [];

    /// <summary>Checks that every file is whole, has the size of its camera, and fits into memory.</summary>
    public RecordedImages(Recording recording, List<RecordedFrame> frames, CancellationToken cancellation)
    {
        _cameras = recording.Cameras;
        _mayBePairs = recording.MayHoldPairs;
        _files = ReadHeaders(frames, cancellation);

        var fittingOnlyAsStored = Array.Find(_files, file =>
            !Fits(file, isTurnedUpright: true) && Fits(file, isTurnedUpright: false)
        );
        _isTurnedUpright = fittingOnlyAsStored is null;
        foreach (var file in _files)
        {
            RequireFit(file, fittingOnlyAsStored);
        }

        var filesByFrame = _files.Chunk(_cameras.Length);
        BytesPerFrame = filesByFrame.Max(files => files.Sum(file => file.DecodedBytes));
        MemoryLimit.Require(BytesPerFrame, new Place(_files[0].Path), "a decoded frame");

        var sixteenBitPaths = _files.Where(file => file.Header.IsSixteenBit).Select(file => file.Path).ToList();
        _white = SensorRange.FindWhite(sixteenBitPaths, recording.Options.SensorBits, _rangeWarnings, cancellation);
    }

    /// <summary>Whether any image is turned by its EXIF orientation.</summary>
    public bool AreAnyTurned =>
        _isTurnedUpright && Array.Exists(_files, file => file.Header.Orientation != ExifOrientation.Upright);

    public int FrameCount => _files.Length / _cameras.Length;

    /// <summary>The memory that the decoded files of one frame take.</summary>
    public long BytesPerFrame { get; }

    /// <summary>
    /// The left image in RGB, and for stereo the right one. A file gives both where they stand side by side.
    /// </summary>
    public List<FrameImage> Read(int frameIndex)
    {
        var images = new List<FrameImage>();
        foreach (var file in _files.AsSpan(frameIndex * _cameras.Length, _cameras.Length))
        {
            var camera = file.Camera;
            var countInFile = file.Header.Size(_isTurnedUpright).Width / camera.Width;
            var inFile = ImageFile.Read(
                file.Path,
                camera.Width,
                camera.Height,
                countInFile,
                PixelFormat.Rgb,
                _isTurnedUpright,
                _white
            );
            images.AddRange(inFile.Take(camera.CameraCount));
        }

        return images;
    }

    /// <summary>What the user should know about the files.</summary>
    public IEnumerable<Warning> Warnings()
    {
        var turned = Array.FindAll(_files, file => file.Header.Orientation != ExifOrientation.Upright);
        if (turned.Length > 0)
        {
            var choice = _isTurnedUpright
                ? "They are turned upright, and the calibration is taken for that of the upright images. "
                    + "If it is that of the stored pixels, remove the tags."
                : "The camera's size fits only the stored pixels, so no image is turned, "
                    + "and the calibration is taken for that of the stored pixels.";
            yield return new Warning(
                "exif-orientation",
                $"{turned.Length} of {_files.Length} images have an EXIF orientation, such as "
                    + $"{turned[0].Header.Orientation.Code} in {turned[0].Path}. {choice}"
            );
        }

        if (DescribeDepthAmongFrames() is { } suspicion)
        {
            yield return new Warning("depth-as-frames", $"{suspicion} If they are, leave them out of the frames.");
        }

        foreach (var warning in _rangeWarnings)
        {
            yield return warning;
        }
    }

    private static bool IsCalledDepth(string path)
    {
        var folderAndName = Path.GetFileName(Path.GetDirectoryName(Path.GetFullPath(path))) + Path.GetFileName(path);
        return folderAndName.Contains("depth", StringComparison.OrdinalIgnoreCase);
    }

    private string? DescribeDepthAmongFrames()
    {
        var wideGrey = _files.Where(file => file.Header.IsWideGrey).Select(file => file.Path).ToList();
        var finding = $"{wideGrey.Count} of {_files.Length} images have one channel of more than 8 bits";
        if (wideGrey.Count > 0 && Array.Exists(_files, file => !file.Header.IsWide))
        {
            return $"{finding}, unlike the others, and may be depth images: {Examples.OfFiles(wideGrey)}.";
        }

        return wideGrey.Exists(IsCalledDepth) ? $"{finding}, and by their path are depth images." : null;
    }

    private RecordedFile[] ReadHeaders(List<RecordedFrame> frames, CancellationToken cancellation)
    {
        var files = new RecordedFile[frames.Count * _cameras.Length];
        Workers.ForEach(
            Enumerable.Range(0, files.Length),
            index =>
            {
                var (frameIndex, cameraIndex) = Math.DivRem(index, _cameras.Length);
                var path = frames[frameIndex].Images[cameraIndex];
                files[index] = new RecordedFile(path, _cameras[cameraIndex].Calibration, ImageFile.ReadHeader(path));
            },
            cancellation
        );
        return files;
    }

    private bool Fits(RecordedFile file, bool isTurnedUpright)
    {
        var size = file.Header.Size(isTurnedUpright);
        var isPairForLeftCamera = _mayBePairs && size == (2 * file.Camera.Width, file.Camera.Height);
        return isPairForLeftCamera || size == (file.NeededWidth, file.Camera.Height);
    }

    private void RequireFit(RecordedFile file, RecordedFile? fittingOnlyAsStored)
    {
        var place = new Place(file.Path);
        var camera = file.Camera;
        if (Math.Max(camera.Width, camera.Height) > CameraXml.MaxSide)
        {
            throw place.Error(
                $"the camera is {camera.Width}x{camera.Height}, and the limit for a side is {CameraXml.MaxSide}. "
                    + "Scale the images and the calibration down."
            );
        }

        if (Fits(file, _isTurnedUpright))
        {
            return;
        }

        if (fittingOnlyAsStored is not null && Fits(file, isTurnedUpright: true))
        {
            throw place.Error(
                "the image has the camera's size only when turned by its EXIF orientation, and "
                    + $"{fittingOnlyAsStored.Path} has it only as stored. Save all images in one orientation."
            );
        }

        var header = file.Header;
        if (header.Orientation.SwapsSides)
        {
            throw place.Error(
                $"the image is {header.Height}x{header.Width} when turned by its EXIF orientation "
                    + $"{header.Orientation.Code}, and {header.Width}x{header.Height} as stored. "
                    + $"The camera needs {file.NeededWidth}x{camera.Height}. Correct the camera or the image."
            );
        }

        ImageFile.RequireSize((header.Width, header.Height), file.NeededWidth, camera.Height, place);
    }

    private sealed record RecordedFile(string Path, Camera Camera, ImageHeader Header)
    {
        /// <summary>A camera with a baseline has both its images in the file.</summary>
        public int NeededWidth => Camera.Width * Camera.CameraCount;

        public long DecodedBytes => ImageFile.DecodedBytes(Header.Width, Header.Height);
    }
}
