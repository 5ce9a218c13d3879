using VslamEval.Datasets.Recorded.Depth;
using VslamEval.Datasets.Recorded.Layouts;
using VslamEval.Datasets.Recorded.Pairing;
using VslamEval.Datasets.Recorded.Sources;
using VslamEval.Files;

namespace VslamEval.Datasets.Recorded;

/// <summary>
/// Recorded images as a data set has them, described in the same terms whatever its layout. The
/// <see cref="RecordingImport"/> makes a sequence of it. To add a layout, write a class like <see cref="TumFolder"/>
/// whose <c>Read</c> gives a recording, and add its line to the <c>import</c> command.
/// </summary>
/// <param name="Cameras">One or two. A single camera with a baseline has its pair side by side in each image.</param>
/// <param name="FrameSet">The frames, and their numbers.</param>
/// <param name="TruthFile">The data set's own file of the body's true poses, if it has one.</param>
/// <param name="Warnings">What the layout's reader assumed or left out.</param>
/// <param name="Options">What the user says about the recording.</param>
internal sealed record Recording(
    RecordedCamera[] Cameras,
    FrameSet FrameSet,
    string? TruthFile,
    IReadOnlyList<Warning> Warnings,
    ImportOptions Options
)
{
    /// <summary>
    /// Whether only the left camera of a pair is imported, so that a file holds either its image alone or both side by
    /// side.
    /// </summary>
    public bool MayHoldPairs { get; init; }

    /// <summary>The left camera's depth images, if there are any.</summary>
    public DepthSource? Depth { get; init; }

    /// <summary>Whether each sensor is calibrated against one body, in a <c>sensor.yaml</c> beside its data.</summary>
    public bool HasSensorFiles { get; init; }
}

/// <summary>One camera of a recording.</summary>
/// <param name="Calibration">Its image size, intrinsics and lens.</param>
/// <param name="BodyFromCamera">Where it sits on the body whose poses the truth gives.</param>
internal sealed record RecordedCamera(Camera Calibration, Pose BodyFromCamera);

/// <summary>One instant of a recording.</summary>
/// <param name="Time">When the images were taken.</param>
/// <param name="Left">The left camera's image, or the only one.</param>
/// <param name="Right">The right camera's image, if that has a file of its own.</param>
/// <param name="Place">The index of its instant in the recording's <see cref="FrameNumbering"/>.</param>
internal sealed record RecordedFrame(Timestamp Time, SourceImage Left, SourceImage? Right, int Place)
{
    /// <summary>The path of an image file for each of the recording's cameras.</summary>
    public string[] Images => Right is null ? [Left.Path] : [Left.Path, Right.Path];
}
