namespace VslamEval.Slam;

/// <summary>A measurement's residual and Jacobian, both divided by its deviation. A column of -1 belongs to something fixed.</summary>
/// <param name="Columns">Of the state.</param>
/// <param name="Rows">For each of those, its three entries of the Jacobian.</param>
/// <param name="Residual">With 0 in an unused third row.</param>
internal readonly record struct Linearised(int[] Columns, Vector3d[] Rows, Vector3d Residual)
{
    /// <summary>Three columns of J, transposed.</summary>
    public Matrix3d Block(int first) => new(Rows[first], Rows[first + 1], Rows[first + 2]);

    /// <summary>Jx.</summary>
    public Vector3d Times(double[] x)
    {
        var product = Vector3d.Zero;
        for (var i = 0; i < Columns.Length; i++)
        {
            product += Columns[i] >= 0 ? x[Columns[i]] * Rows[i] : default;
        }

        return product;
    }

    /// <summary>y += Jᵀv.</summary>
    public void AddTransposed(double[] y, Vector3d v)
    {
        for (var i = 0; i < Columns.Length; i++)
        {
            y[Math.Max(Columns[i], 0)] += Columns[i] >= 0 ? Rows[i].Dot(v) : 0;
        }
    }

    /// <summary>y += the diagonal of JᵀJ.</summary>
    public void AddSquares(double[] y)
    {
        for (var i = 0; i < Columns.Length; i++)
        {
            y[Math.Max(Columns[i], 0)] += Columns[i] >= 0 ? Rows[i].Dot(Rows[i]) : 0;
        }
    }
}
