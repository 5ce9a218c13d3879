using VslamEval.Files;

namespace VslamEval.Experiments.Export;

/// <summary>A frame's time, with whichever of its two poses are known.</summary>
internal readonly record struct ExportedFrame(Timestamp Time, Pose? Truth, Pose? Estimate);

/// <summary>Writes a truth and an estimate as a pair of trajectory files that evo reads.</summary>
internal sealed class PoseFileWriter(LogFormat format, OutputFolder output)
{
    public const string EstimateFile = "estimate.txt";
    public const string TruthFile = "truth.txt";
    public const string TimesFile = "times.txt";

    /// <summary>Writes the pair into a subfolder. Without any true pose, there is no file of the truth.</summary>
    public void Write(string subfolder, List<ExportedFrame> frames)
    {
        var hasTruth = frames.Exists(frame => frame.Truth is not null);
        if (format == LogFormat.Kitti)
        {
            // These files have no times, and are paired row by row.
            frames = frames.FindAll(frame => frame.Estimate is not null && (frame.Truth is not null || !hasTruth));
            output.WriteLines(subfolder + TimesFile, frames.Select(frame => frame.Time.ToString()));
        }

        output.WriteLines(subfolder + EstimateFile, Rows(frames, frame => frame.Estimate));
        if (hasTruth)
        {
            output.WriteLines(subfolder + TruthFile, Rows(frames, frame => frame.Truth));
        }
    }

    private static string TumRow(Timestamp time, Pose pose)
    {
        var (rotation, position) = pose;
        double[] numbers = [position.X, position.Y, position.Z, rotation.X, rotation.Y, rotation.Z, rotation.W];
        return $"{time} {string.Join(' ', numbers.Select(Number.Format))}";
    }

    private static string KittiRow(Pose pose)
    {
        var rotation = pose.Rotation.ToMatrix();
        var numbers = new List<double>();
        for (var row = 0; row < 3; row++)
        {
            numbers.AddRange([rotation[row, 0], rotation[row, 1], rotation[row, 2], pose.Translation[row]]);
        }

        return string.Join(' ', numbers.Select(Number.Format));
    }

    private IEnumerable<string> Rows(List<ExportedFrame> frames, Func<ExportedFrame, Pose?> poseOf)
    {
        foreach (var frame in frames)
        {
            if (poseOf(frame) is { } pose)
            {
                yield return format == LogFormat.Kitti ? KittiRow(pose) : TumRow(frame.Time, pose);
            }
        }
    }
}
