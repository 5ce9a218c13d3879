using System.Text.Json;
using System.Text.RegularExpressions;
using VslamEval.Files;
using VslamEval.Files.Xml;
using VslamEval.Geometry;
using VslamEval.Logs;
using VslamEval.Results;
using VslamEval.Steps;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Experiments.Comparisons;

/// <summary>
/// The corrections with which a log was last evaluated. They say what the log's numbers mean, and not how they are
/// measured, so they hold under any protocol.
/// </summary>
/// <param name="Correction">What turns the logged poses into our conventions.</param>
/// <param name="FrameShift">The frames by which each pose is moved to a later one.</param>
internal sealed partial record KeptCorrections(PoseCorrection Correction, int FrameShift)
{
    private static readonly KeptCorrections None = new(PoseCorrection.None, FrameShift: 0);

    /// <summary>An evaluation that stopped short of the summary has its protocol in the trajectory's section.</summary>
    private static readonly string[] FilesWithProtocol = [ResultFiles.Metrics("trajectory"), ResultFiles.Summary];

    /// <summary>Reads them from the log's own evaluation. A log without one has none.</summary>
    public static KeptCorrections Of(string log)
    {
        var folder = OwnEvaluation.FolderOf(log);
        var file = FilesWithProtocol.Select(name => Path.Combine(folder, name)).FirstOrDefault(File.Exists);
        if (file is null)
        {
            return None;
        }

        Limits.RequireFileSize(file, Limits.JsonFileMebibytes, "Evaluate the log again.");
        try
        {
            var protocol = ResultJson.Load<StoredResult>(file).Protocol ?? throw Unreadable(file);
            return new KeptCorrections(Parse(protocol.Correction ?? "", file), protocol.FrameShift);
        }
        catch (JsonException)
        {
            throw Unreadable(file);
        }
    }

    /// <summary>Warns if there are corrections, and they were chosen for an earlier content of the log.</summary>
    public Warning? WarningIfOutdated(string log)
    {
        var trueFeatures = Path.Combine(OwnEvaluation.FolderOf(log), ResultFiles.TrueFeatures);
        if (this == None || !File.Exists(trueFeatures))
        {
            return null;
        }

        var hashOfEvaluatedLog = XmlInput.RootOf(trueFeatures)?.OptionalText("log");
        if (hashOfEvaluatedLog == ContentHash.OfFile(LogReader.FileOf(log)))
        {
            return null;
        }

        return new Warning(
            "changed-log",
            $"{log} has changed since it was evaluated, and the corrections of that evaluation are still applied. "
                + "If they no longer hold, evaluate it again without them."
        );
    }

    /// <summary>The inverse of <see cref="PoseCorrection.ToOptions"/>.</summary>
    private static PoseCorrection Parse(string options, string file)
    {
        var correction = PoseCorrection.None;
        foreach (var option in OptionStart().Split(options).Where(text => text.Length > 0))
        {
            var words = option.Split([' ', '=', '"'], StringSplitOptions.RemoveEmptyEntries);
            correction = words switch
            {
                ["quaternion", "wxyz" or "xyzw"] => correction with { WFirst = words[1] == "wxyz" },
                ["conjugate"] => correction with { Conjugate = true },
                ["invert"] => correction with { Invert = true },
                ["mirror", "x" or "y" or "z"] => correction with { Mirror = AxisNamed(words[1]) },
                ["mirror-position", "x" or "y" or "z"] => correction with { MirrorPosition = AxisNamed(words[1]) },
                ["length-unit", var name] when LengthUnit.Named(name) is { } unit => correction with
                {
                    LengthUnit = unit,
                },
                ["relative"] => correction with { Relative = true },
                ["extrinsic", .. var numbers] => correction with { CameraFromBody = ParsePose(numbers, file) },
                _ => throw Unreadable(file),
            };
        }

        return correction;
    }

    private static int AxisNamed(string name) => name[0] - 'x';

    private static Pose ParsePose(string[] words, string file)
    {
        var numbers = Array.ConvertAll(words, word =>
            Number.TryParse(word, out double value) ? value : throw Unreadable(file)
        );
        if (numbers is not [var x, var y, var z, var qx, var qy, var qz, var qw])
        {
            throw Unreadable(file);
        }

        return new Pose(GeometryXml.UnitQuaternion(qw, qx, qy, qz, new Place(file)), new Vector3d(x, y, z));
    }

    private static InputException Unreadable(string file) =>
        new Place(file).Error("the log's corrections cannot be read from this file. Evaluate the log again.");

    [GeneratedRegex("(?:^| )--")]
    private static partial Regex OptionStart();

    /// <summary>Only these keys are read, so that the evaluation may come from any release.</summary>
    private sealed record StoredResult(StoredProtocol? Protocol);

    private sealed record StoredProtocol(string? Correction, int FrameShift);
}
