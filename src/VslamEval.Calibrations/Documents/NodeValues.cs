using VslamEval.Files;
using VslamEval.Geometry;

namespace VslamEval.Calibrations.Documents;

/// <summary>Reads a <see cref="Node"/> as a word, a number, a list of numbers or a transform.</summary>
internal static class NodeValues
{
    /// <summary>How far the last row of a 4x4 transform may be from 0 0 0 1, to allow for an inverted matrix.</summary>
    private const double LastRowTolerance = 1e-6;

    private static readonly char[] Separators = [' ', '\t', '\r', '\n', ',', ';', '(', ')', '[', ']'];

    public static string Word(this Node node) =>
        node.Text?.Trim().Trim('"') ?? throw node.Error($"{node.Name} needs one word. Correct it.");

    public static double Real(this Node node) =>
        Parse(node.Text ?? throw node.Error($"{node.Name} needs one number. Correct it."), node);

    /// <summary>
    /// Reads a vector, or a matrix by rows. It may be a list, a list of rows, a text of several numbers, or a map that
    /// has one of those as its <c>data</c>, as OpenCV and ROS write it.
    /// </summary>
    public static double[] Reals(this Node node)
    {
        var data = node.Entries is null ? node : node.Require("data") with { Name = node.Name };
        if (data.Text is { } text)
        {
            var words = text.Split(Separators, StringSplitOptions.RemoveEmptyEntries);
            return Array.ConvertAll(words, word => Parse(word, data));
        }

        var rows = data.Items ?? throw data.Error($"{node.Name} needs a list of numbers. Correct it.");
        var cells = rows.SelectMany(row => row.Items ?? [row]);
        return [.. cells.SelectMany(cell => NumbersOfCell(cell with { Name = node.Name }))];
    }

    /// <summary>Reads a list that must have a certain length.</summary>
    /// <param name="node">The list.</param>
    /// <param name="count">Its length.</param>
    /// <param name="meaning">What the numbers are, as in "fx, fy, cx and cy".</param>
    public static double[] Reals(this Node node, int count, string meaning)
    {
        var numbers = node.Reals();
        if (numbers.Length != count)
        {
            throw node.Error($"{node.Name} has {numbers.Length} numbers, and needs {count}: {meaning}. Correct it.");
        }

        return numbers;
    }

    /// <summary>Reads a 4x4 or 3x4 matrix [R t] by rows.</summary>
    public static Pose Transform(this Node node)
    {
        var matrix = node.Reals();
        if (matrix.Length is not (12 or 16))
        {
            throw node.Error($"{node.Name} has {matrix.Length} numbers, and needs the 16 of a 4x4 matrix. Correct it.");
        }

        if (matrix is [_, _, _, _, _, _, _, _, _, _, _, _, var x, var y, var z, var w])
        {
            var deviation = Math.Abs(x) + Math.Abs(y) + Math.Abs(z) + Math.Abs(w - 1);
            if (deviation > LastRowTolerance)
            {
                throw node.Error($"the last row of {node.Name} is not 0 0 0 1. Write the 4x4 matrix by rows.");
            }
        }

        double[] rotation = [.. matrix[0..3], .. matrix[4..7], .. matrix[8..11]];
        return new Pose(ToRotation(rotation, node), new Vector3d(matrix[3], matrix[7], matrix[11]));
    }

    /// <summary>Reads a 3x3 matrix by rows, or a rotation vector.</summary>
    public static Rotation Turn(this Node node)
    {
        if (node.Reals() is [var x, var y, var z])
        {
            return Rotation.Exp(new Vector3d(x, y, z));
        }

        return ToRotation(node.Reals(count: 9, "a 3x3 rotation matrix by rows"), node);
    }

    /// <summary>A list in brackets whose commas are missing is one cell, with spaces between its numbers.</summary>
    private static double[] NumbersOfCell(Node cell)
    {
        var text = cell.Text ?? throw cell.Error($"{cell.Name} needs a list of numbers. Correct it.");
        var words = text.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        return words.Length > 1 ? Array.ConvertAll(words, word => Parse(word, cell)) : [Parse(text, cell)];
    }

    private static Rotation ToRotation(double[] rows, Node node)
    {
        var matrix = new Matrix3d(
            new Vector3d(rows[0], rows[1], rows[2]),
            new Vector3d(rows[3], rows[4], rows[5]),
            new Vector3d(rows[6], rows[7], rows[8])
        );
        try
        {
            return Rotation.FromMatrix(matrix);
        }
        catch (ArgumentException)
        {
            throw node.Error(
                $"{node.Name} holds no rotation. Check its numbers: they are a matrix by rows, whose rotation is "
                    + "orthonormal with determinant +1."
            );
        }
    }

    private static double Parse(string text, Node node)
    {
        if (!Number.TryParse(text, out double value))
        {
            var quoted = Excerpt.Of(text);
            throw node.Error($"\"{quoted}\" in {node.Name} {Number.Complaint(quoted)}");
        }

        if (!GeometryXml.Coordinate.Contains(value))
        {
            throw node.Error($"\"{Excerpt.Of(text)}\" in {node.Name} is out of range. Check it.");
        }

        return value;
    }
}
