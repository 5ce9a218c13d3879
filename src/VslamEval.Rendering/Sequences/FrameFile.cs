using System.Globalization;
using System.Text.RegularExpressions;
using VslamEval.Sequences;

namespace VslamEval.Rendering.Sequences;

/// <summary>A file in a sequence's folder that is named as a frame's colour or depth image is.</summary>
internal readonly partial record struct FrameFile(int Frame, bool IsDepth)
{
    public const string ImageFolder = "images";
    public const string DepthFolder = "depth";

    /// <summary>The path inside the sequence's folder.</summary>
    public string Name => IsDepth ? Sequence.DepthName(Frame) : Sequence.ImageName(Frame);

    /// <summary>All files with such names, whoever has written them.</summary>
    public static List<FrameFile> AllIn(string sequenceFolder)
    {
        var images = FramesIn(Path.Combine(sequenceFolder, ImageFolder), ".png");
        var depths = FramesIn(Path.Combine(sequenceFolder, DepthFolder), ".pfm");
        return
        [
            .. images.Select(frame => new FrameFile(frame, IsDepth: false)),
            .. depths.Select(frame => new FrameFile(frame, IsDepth: true)),
        ];
    }

    private static IEnumerable<int> FramesIn(string folder, string extension)
    {
        if (!Directory.Exists(folder))
        {
            return [];
        }

        return Directory
            .EnumerateFiles(folder)
            .Where(file => Path.GetExtension(file) == extension)
            .Select(file => Path.GetFileNameWithoutExtension(file))
            .Where(name => FrameNumber().IsMatch(name))
            .Select(name => int.Parse(name, CultureInfo.InvariantCulture));
    }

    [GeneratedRegex(@"\A[0-9]{6}\z")]
    private static partial Regex FrameNumber();
}
