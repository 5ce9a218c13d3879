using VslamEval.Datasets.Export.Layouts;
using VslamEval.Files;
using VslamEval.Sequences;
using VslamEval.Trajectories;

namespace VslamEval.Datasets.Export;

/// <summary>
/// How a public data set names its images, and lists its times, calibration and truth. The <see cref="Exporter"/> does
/// all that the layouts share. To add a layout, derive from this class, give it a <see cref="DatasetFormat"/> and a
/// line in <see cref="Of"/>, and name it in the help of <c>export --format</c>.
/// </summary>
internal abstract class ExportLayout
{
    /// <summary>Whether the data set's images are grey or in colour.</summary>
    public abstract PixelFormat PixelFormat { get; }

    /// <summary>Whether the data set has stereo pairs that are rectified by those who read it.</summary>
    public virtual bool HasUnrectifiedPairs => false;

    public static ExportLayout Of(DatasetFormat format) =>
        format switch
        {
            DatasetFormat.Euroc => new EurocLayout(),
            DatasetFormat.Tum => new TumLayout(),
            DatasetFormat.Kitti => new KittiLayout(),
            _ => throw new ArgumentOutOfRangeException(nameof(format)),
        };

    /// <summary>What the layout holds of the sequence's camera. It throws for a camera that it cannot hold.</summary>
    public virtual Camera ExportedCamera(Sequence sequence) => sequence.Camera;

    /// <summary>The true poses that the layout can hold. No layout has a place for positions alone.</summary>
    public virtual List<Keyframe> ExportedTruth(Sequence sequence) =>
        sequence.HasTrueOrientations ? [.. sequence.TruePoses()] : [];

    /// <summary>A time in seconds, on the clock that the layout's lists have.</summary>
    public virtual string SecondsOf(Sequence sequence, Timestamp time) => new ExportClock(sequence).Seconds(time);

    /// <summary>The path of an image within the export. The left camera has the index 0, and the right one 1.</summary>
    public abstract string ImageName(Sequence sequence, FrameRow frame, int cameraIndex);

    /// <summary>The path of a frame's <see cref="DepthImage"/> within the export; null if it gets none.</summary>
    public virtual string? DepthName(Sequence sequence, FrameRow frame) => null;

    /// <summary>Writes the data set's lists of images and times, and its calibration.</summary>
    public abstract void WriteLists(Sequence sequence, OutputFolder output);

    /// <summary>Writes the data set's file of true poses. There is at least one.</summary>
    public abstract void WriteTruth(Sequence sequence, List<Keyframe> truth, OutputFolder output);
}
