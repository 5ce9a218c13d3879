using VslamEval.Files;

namespace VslamEval.Calibrations.Formats;

/// <summary>
/// A calibration in one tool's format. Each part is read when it is asked for, so that a second camera with a lens that
/// we lack does not stand in the way of the first.
/// </summary>
internal interface ICalibration
{
    int CameraCount { get; }

    /// <summary>The frames per second, or null if the file does not say.</summary>
    double? FrameRate => null;

    /// <summary>The value of one metre in a depth image, or null if the file does not say.</summary>
    double? DepthScale => null;

    /// <summary>Reads the first (0) or the second (1) camera.</summary>
    Intrinsics ReadCamera(int index, Action<Warning> warn);

    /// <summary>
    /// Reads the second camera's pose in the frame of the first. Only a file with two is asked for it.
    /// </summary>
    Pose ReadFirstFromSecond(Action<Warning> warn) => throw new InvalidOperationException("There is one camera.");
}
