namespace VslamEval.Slam.Estimation;

/// <summary>
/// A measurement's residual r and its sparse Jacobian J by the filter's state, both divided by the standard deviation
/// of its noise. They have three rows, of which a monocular measurement leaves the third at zero.
/// </summary>
/// <param name="Entries">
/// The entries of the state on which it depends. <see cref="FilterState.NoEntry"/> marks a column that is ignored.
/// </param>
/// <param name="Columns">The column of J for each of those entries.</param>
/// <param name="Residual">The prediction minus the measurement.</param>
internal readonly record struct LinearisedMeasurement(int[] Entries, Vector3d[] Columns, Vector3d Residual)
{
    /// <summary>The transpose of the three columns of a <see cref="JacobianBlock"/>.</summary>
    public Matrix3d TransposedBlock(int block) => new(Columns[block], Columns[block + 1], Columns[block + 2]);

    /// <summary>Sets a <see cref="JacobianBlock"/>, given its first entry in the state and its transpose.</summary>
    public void SetTransposedBlock(int block, int firstEntry, Matrix3d transposed)
    {
        Columns[block] = transposed.Row0;
        Columns[block + 1] = transposed.Row1;
        Columns[block + 2] = transposed.Row2;
        for (var i = 0; i < 3; i++)
        {
            Entries[block + i] = firstEntry == FilterState.NoEntry ? FilterState.NoEntry : firstEntry + i;
        }
    }

    /// <summary>Returns Jx.</summary>
    public Vector3d Times(double[] x)
    {
        var product = Vector3d.Zero;
        for (var i = 0; i < Entries.Length; i++)
        {
            if (Entries[i] != FilterState.NoEntry)
            {
                product += x[Entries[i]] * Columns[i];
            }
        }

        return product;
    }

    /// <summary>Adds Jᵀv to a vector.</summary>
    public void AddTransposedProduct(double[] sum, Vector3d v)
    {
        for (var i = 0; i < Entries.Length; i++)
        {
            if (Entries[i] != FilterState.NoEntry)
            {
                sum[Entries[i]] += Columns[i].Dot(v);
            }
        }
    }

    /// <summary>Adds the diagonal of JᵀJ to a vector.</summary>
    public void AddDiagonal(double[] sum)
    {
        for (var i = 0; i < Entries.Length; i++)
        {
            if (Entries[i] != FilterState.NoEntry)
            {
                sum[Entries[i]] += Columns[i].Dot(Columns[i]);
            }
        }
    }
}
