using VslamEval.Datasets.Export;
using VslamEval.Files;

namespace VslamEval.Datasets.Recorded;

/// <summary>
/// What the user says about a recording, beyond its own files. Each layout uses those that apply to it.
/// </summary>
internal sealed record ImportOptions
{
    /// <summary>The calibration, for a layout that carries none.</summary>
    public Camera? Camera { get; init; }

    /// <summary>A file with a time for each image.</summary>
    public string? TimesFile { get; init; }

    /// <summary>The folder of the right images.</summary>
    public string? RightFolder { get; init; }

    /// <summary>Whether to keep the left camera alone, with its lens and its pixels as they are.</summary>
    public bool IsMonocular { get; init; }

    /// <summary>The left camera's folder, and the right camera's if that exists and is wanted.</summary>
    public string[] CameraFolders(string left, string right) =>
        IsMonocular || !Directory.Exists(right) ? [left] : [left, right];

    /// <summary>The calibration of images that come without one: the user's, or else that of our own export.</summary>
    public Camera RequireCamera(string folder)
    {
        var camera = Camera ?? ExportedCameraFile.Find(folder);
        if (camera is null)
        {
            throw new Place(folder).Error("these images come without a calibration. Give a camera file with --camera.");
        }

        return camera;
    }
}
