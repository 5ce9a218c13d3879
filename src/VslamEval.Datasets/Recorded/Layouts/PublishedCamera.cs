using VslamEval.Calibrations;
using VslamEval.Files;

namespace VslamEval.Datasets.Recorded.Layouts;

/// <summary>A calibration that a data set publishes on its web page, and leaves out of its files.</summary>
/// <param name="Name">What messages call it.</param>
/// <param name="Calibration">The camera.</param>
internal sealed record PublishedCamera(string Name, Camera Calibration)
{
    public static Camera Vga(double fx, double fy, double cx, double cy) =>
        new()
        {
            Width = 640,
            Height = 480,
            Fx = fx,
            Fy = fy,
            Cx = cx,
            Cy = cy,
        };

    /// <summary>Takes this camera for a folder's, and warns of that.</summary>
    /// <param name="folder">The recording.</param>
    /// <param name="evidence">What shows that it is of this data set, such as "the folder's name".</param>
    /// <param name="warnings">Gets the warning.</param>
    public CameraFile Assume(string folder, string evidence, List<Warning> warnings)
    {
        warnings.Add(
            new Warning("assumed-camera", $"Going by {evidence}, the camera is {Name}. --camera gives another.")
        );
        return CameraFile.Of(Calibration, new Place(folder));
    }
}
