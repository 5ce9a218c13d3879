using VslamEval.Files;
using VslamEval.Files.Tables;
using VslamEval.Trajectories.PoseFiles.Models;

namespace VslamEval.Trajectories.PoseFiles;

/// <summary>Tells from the start of a file whether it is a table, or has a structure of its own.</summary>
internal static class FormatDetection
{
    /// <summary>The characters in which a line that is no comment is looked for.</summary>
    private const int HeadLength = 1 << 14;

    /// <summary>Returns <see cref="TrajectoryFormat.Table"/> for a table of any layout.</summary>
    public static TrajectoryFormat Of(string path)
    {
        if (Path.GetFileName(path) == "images.bin")
        {
            return TrajectoryFormat.Colmap;
        }

        var head = ReadHead(path).TrimStart();
        if (head.StartsWith('<'))
        {
            return TrajectoryFormat.Xml;
        }

        if (head.StartsWith('{') || (head.StartsWith('[') && Path.GetExtension(path) == ".json"))
        {
            return TrajectoryFormat.Nerfstudio;
        }

        var lines = head.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        var firstLine = Array.Find(lines, line => !Comments.IsComment(line)) ?? "";
        var words = firstLine.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        if (words.Length > 0 && G2oFile.IsTag(words[0]))
        {
            return TrajectoryFormat.G2o;
        }

        var hasColmapHeader = head.Contains(
            "IMAGE_ID, QW, QX, QY, QZ, TX, TY, TZ, CAMERA_ID, NAME",
            StringComparison.Ordinal
        );
        return hasColmapHeader || ColmapPoses.IsImageLine(words) ? TrajectoryFormat.Colmap : TrajectoryFormat.Table;
    }

    private static string ReadHead(string path)
    {
        using var reader = TextFile.Open(path);
        var head = new char[HeadLength];
        return new string(head, 0, reader.ReadBlock(head));
    }
}
