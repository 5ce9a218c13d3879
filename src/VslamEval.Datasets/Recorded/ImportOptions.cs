using VslamEval.Calibrations;
using VslamEval.Datasets.Export;
using VslamEval.Files;

namespace VslamEval.Datasets.Recorded;

/// <summary>
/// What the user says about a recording, beyond its own files. Each layout uses those that apply to it.
/// </summary>
internal sealed record ImportOptions
{
    /// <summary>The calibration, for a layout that carries none.</summary>
    public CameraFile? Camera { get; init; }

    /// <summary>A file with a time for each image.</summary>
    public string? TimesFile { get; init; }

    /// <summary>The names of the frames among a folder's images, with * and ?.</summary>
    public string? FramePattern { get; init; }

    /// <summary>The folder of the right images.</summary>
    public string? RightFolder { get; init; }

    /// <summary>Whether to keep the left camera alone, with its lens and its pixels as they are.</summary>
    public bool IsMonocular { get; init; }

    /// <summary>The most seconds between a frame's left image and its right or its depth image.</summary>
    public double? MaxSecondsApart { get; init; }

    /// <summary>How many of the bits of 16-bit frames the sensor fills.</summary>
    public int? SensorBits { get; init; }

    /// <summary>
    /// Whether depth must be imported, or must not. By default it is, where it is found and can be used.
    /// </summary>
    public bool? WantsDepth { get; init; }

    /// <summary>A folder or a list of depth images, which takes the place of the layout's own.</summary>
    public string? DepthPath { get; init; }

    /// <summary>The value that stands for one metre in a depth image.</summary>
    public double? DepthScale { get; init; }

    /// <summary>The depth scale that the user gives, as an option or in the camera's file.</summary>
    public double? StatedDepthScale => DepthScale ?? Camera?.DepthScale;

    /// <summary>The left camera's folder, and the right camera's if that exists and is wanted.</summary>
    public string[] CameraFolders(string left, string right) =>
        IsMonocular || !Directory.Exists(right) ? [left] : [left, right];

    /// <summary>The calibration of images that come without one: the user's, or else that of our own export.</summary>
    public CameraFile RequireCamera(string folder)
    {
        if (Camera is not null)
        {
            return Camera;
        }

        var exported = Path.Combine(folder, ExportedCameraFile.Name);
        if (!File.Exists(exported))
        {
            throw new Place(folder).Error("these images come without a calibration. Give a camera file with --camera.");
        }

        return CameraFile.Load(exported);
    }
}
