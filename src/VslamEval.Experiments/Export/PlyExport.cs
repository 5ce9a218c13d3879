using VslamEval.Files;
using VslamEval.Steps;

namespace VslamEval.Experiments.Export;

/// <summary>Writes the last map, aligned, and its true points as two point clouds whose vertices correspond.</summary>
internal static class PlyExport
{
    public const string MainFile = "map.ply";

    private const string TrueMapFile = "true-map.ply";

    public static void Write(StoredEvaluation evaluation, OutputFolder output)
    {
        if (evaluation.Summary.Map is not { Error: not null } map)
        {
            throw new Place(evaluation.LogFile).Error(
                "this log has no map to export. That needs a rendered sequence, and three landmarks with their "
                    + "features. For its poses, use --format tum."
            );
        }

        var landmarks = evaluation.PathOf(ResultFiles.Landmarks);
        var aligned = DataFile.Read(landmarks, "x", "y", "z", "id", "error", "outlier").ToList();
        var truth = DataFile.Read(landmarks, "trueX", "trueY", "trueZ", "id", "error", "outlier").ToList();
        output.WriteLines(MainFile, Lines(aligned, $"The last map after {map.Alignment} alignment, in metres."));
        output.WriteLines(TrueMapFile, Lines(truth, $"The true point of each vertex of {MainFile}, in metres."));
    }

    /// <summary>PLY has no 64-bit integer, so an id is a double, as in the data file.</summary>
    private static IEnumerable<string> Lines(List<double[]> vertices, string comment) =>
        [
            "ply",
            "format ascii 1.0",
            $"comment {comment}",
            $"element vertex {vertices.Count}",
            "property double x",
            "property double y",
            "property double z",
            "property double id",
            "property double error",
            "property uchar outlier",
            "end_header",
            .. vertices.Select(vertex => string.Join(' ', vertex.Select(Number.Format))),
        ];
}
