using VslamEval.Files;
using VslamEval.Files.Tables;
using VslamEval.Trajectories.PoseFiles.Columns;
using VslamEval.Trajectories.PoseFiles.Tables;
using static VslamEval.Trajectories.PoseFiles.Columns.ColumnRole;

namespace VslamEval.Trajectories.PoseFiles.Models;

/// <summary>Reads the poses of a g2o graph. Each vertex's id is taken for its frame's number.</summary>
internal static class G2oFile
{
    /// <summary>GTSAM keeps a letter in the top byte of its keys, as in x12, and the number below it.</summary>
    private const decimal KeysPerLetter = 1L << 56;

    private static readonly ColumnLayout Spatial = ColumnLayout.Of(
        TrajectoryFormat.G2o,
        [Ignored, ColumnRole.Frame, X, Y, Z, Qx, Qy, Qz, Qw]
    );
    private static readonly ColumnLayout Planar = ColumnLayout
        .Of(TrajectoryFormat.G2o, [Ignored, ColumnRole.Frame, X, Y, Yaw])
        .With(4, new Column(Yaw, ColumnUnit.Named("rad")));

    /// <summary>Whether a file's first word, after any comments, is one of g2o's tags.</summary>
    public static bool IsTag(string word) =>
        word.StartsWith("VERTEX", StringComparison.Ordinal)
        || word.StartsWith("EDGE", StringComparison.Ordinal)
        || word.StartsWith("PARAMS_", StringComparison.Ordinal)
        || word == "FIX";

    public static PoseFile Read(PoseSource source)
    {
        // Edges, landmarks and parameters are no poses.
        var lines = new TextTable(source.Path).Rows(labelled: true);
        var vertices = lines.Where(row => LayoutOf(row) is not null).Select(WithoutLetterInId).ToList();
        if (vertices.Count == 0)
        {
            throw new Place(source.Path).Error(
                "this g2o graph has no VERTEX_SE3:QUAT, VERTEX_SE3:EXPMAP or VERTEX_SE2. Save it with its poses."
            );
        }

        var layout = LayoutOf(vertices[0])!;
        var reader = new PoseRowReader(
            source,
            layout with
            {
                IsStated = true,
            },
            new TableSample(vertices[..1], layout.Columns.Length)
        );
        vertices.ForEach(reader.Add);

        // A graph's vertices have no order.
        var file = reader.Finish();
        file.Rows.Sort((row, other) => (row.Stamp, row.Line).CompareTo((other.Stamp, other.Line)));
        AngleAssumptions.Warn(file, layout, largestUnitlessAngle: 0, source.Options);
        return file;
    }

    /// <summary>An EXPMAP vertex holds camera-from-world, but g2o writes its inverse.</summary>
    private static ColumnLayout? LayoutOf(TextRow row) =>
        row.Cells[0] switch
        {
            "VERTEX_SE3:QUAT" or "VERTEX_SE3:EXPMAP" => Spatial,
            "VERTEX_SE2" or "VERTEX2" => Planar,
            _ => null,
        };

    private static TextRow WithoutLetterInId(TextRow vertex)
    {
        if (vertex.Cells.Length > 1 && vertex.TryExact(1) is { } key && key >= KeysPerLetter)
        {
            vertex.Cells[1] = Number.Format((double)(key % KeysPerLetter));
        }

        return vertex;
    }
}
