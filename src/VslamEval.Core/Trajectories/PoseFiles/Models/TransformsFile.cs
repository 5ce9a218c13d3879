using System.Text.Json;
using System.Text.RegularExpressions;
using VslamEval.Files;
using VslamEval.Geometry;

namespace VslamEval.Trajectories.PoseFiles.Models;

/// <summary>
/// Reads the <c>transforms.json</c> of nerfstudio, Instant NGP and the NeRF data sets as a trajectory.
/// </summary>
/// <remarks>
/// Each entry of <c>frames</c> has the <c>file_path</c> of an image, and a <c>transform_matrix</c> that is
/// world-from-camera by rows. Its camera is OpenGL's, with y up and z backwards.
/// </remarks>
internal static partial class TransformsFile
{
    private const string Shape =
        "Only a transforms.json is read, whose \"frames\" each have a \"file_path\" and a \"transform_matrix\". "
        + "Write other poses as a table.";

    /// <summary>A half turn about x.</summary>
    private static readonly Pose OpenGlFromCamera = new(new Rotation(w: 0, x: 1, y: 0, z: 0), Vector3d.Zero);

    public static PoseFile Read(string path)
    {
        using var document = Parse(path);
        if (Member(document.RootElement, "frames", JsonValueKind.Array) is not { } frames)
        {
            throw new Place(path).Error($"this JSON has no list of \"frames\". {Shape}");
        }

        var images = new List<ImagePose>();
        foreach (var frame in frames.EnumerateArray())
        {
            images.Add(ReadFrame(frame, images.Count + 1, new Place(path)));
        }

        return ImagePoses.ToFile(path, TrajectoryFormat.Nerfstudio, images);
    }

    private static JsonDocument Parse(string path)
    {
        Limits.RequireFileSize(path, Limits.JsonFileMebibytes, "Write its poses as a table.");
        using var reader = TextFile.Open(path);
        var text = NonFiniteValue().Replace(reader.ReadToEnd().TrimEnd('\0', '\x1A'), "null");
        var options = new JsonDocumentOptions
        {
            AllowTrailingCommas = true,
            CommentHandling = JsonCommentHandling.Skip,
        };
        try
        {
            return JsonDocument.Parse(text, options);
        }
        catch (JsonException error)
        {
            var place = new Place(path, (int)(error.LineNumber ?? -1) + 1);
            throw place.Error("this is not well-formed JSON, or it is cut off. Correct it, or write it again.");
        }
    }

    private static JsonElement? Member(JsonElement parent, string name, JsonValueKind kind) =>
        parent.ValueKind == JsonValueKind.Object
        && parent.TryGetProperty(name, out var member)
        && member.ValueKind == kind
            ? member
            : null;

    private static ImagePose ReadFrame(JsonElement frame, int ordinal, Place file)
    {
        var name = Member(frame, "file_path", JsonValueKind.String);
        var entries = Member(frame, "transform_matrix", JsonValueKind.Array) is { } matrix ? EntriesOf(matrix) : [];
        if (name is null || entries.Length is not (12 or 16))
        {
            throw file.Error($"entry {ordinal} of \"frames\" lacks a name or a 4x4 matrix. {Shape}");
        }

        var imageName = TextOf(name.Value);
        if (!entries.All(entry => GeometryXml.Coordinate.Contains(entry)))
        {
            return new ImagePose(imageName, WorldFromCamera: null);
        }

        try
        {
            return new ImagePose(imageName, Pose.FromMatrix(entries) * OpenGlFromCamera);
        }
        catch (ArgumentException)
        {
            throw file.Error(
                $"the matrix of \"{Excerpt.Of(imageName)}\" holds no rotation: it is scaled, sheared or mirrored. "
                    + "Write [R t] by rows, with any scale in t alone."
            );
        }
    }

    /// <summary>A string with half of a surrogate pair in an escape has no text, and stays as it is written.</summary>
    private static string TextOf(JsonElement text)
    {
        try
        {
            return text.GetString() ?? "";
        }
        catch (InvalidOperationException)
        {
            return text.GetRawText().Trim('"');
        }
    }

    /// <summary>The entries by rows, with NaN for any that is no number. The rows may be lists of their own.</summary>
    private static double[] EntriesOf(JsonElement matrix)
    {
        var entries = matrix
            .EnumerateArray()
            .SelectMany(item => item.ValueKind == JsonValueKind.Array ? item.EnumerateArray().ToList() : [item]);
        return
        [
            .. entries.Select(entry =>
                entry.ValueKind == JsonValueKind.Number && entry.TryGetDouble(out var value) ? value : double.NaN
            ),
        ];
    }

    /// <summary>Matches what Python writes for numbers that JSON does not have.</summary>
    [GeneratedRegex(@"(?<=[\s\[,:])(NaN|-?Infinity)(?=[\s\],}])")]
    private static partial Regex NonFiniteValue();
}
