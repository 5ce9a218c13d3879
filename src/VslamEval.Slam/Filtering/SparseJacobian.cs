using VslamEval.Numerics.Dense;

namespace VslamEval.Slam.Filtering;

/// <summary>The Jacobian of a function that depends on only a few entries of the state.</summary>
/// <param name="Columns">The indices of those entries.</param>
/// <param name="Values">The derivatives, with one column for each of those entries.</param>
internal readonly record struct SparseJacobian(int[] Columns, Matrix Values)
{
    /// <summary>A Jacobian by these blocks that is still all zeros.</summary>
    public static SparseJacobian Zero(int rows, params ReadOnlySpan<StateBlock> blocks)
    {
        var columns = StateBlock.IndicesOf(blocks);
        return new SparseJacobian(columns, new Matrix(rows, columns.Length));
    }

    /// <summary>The derivative of one row by a block of one entry.</summary>
    public ref double this[int row, StateBlock entry] => ref Values[row, FirstColumnOf(entry)];

    /// <summary>Sets the derivative of three rows by a block of three entries.</summary>
    public void Set(StateBlock block, Matrix3d derivative) => Values.Put(row: 0, FirstColumnOf(block), derivative);

    /// <summary>Sets the derivative of three rows by a block of one entry.</summary>
    public void Set(StateBlock entry, Vector3d derivative) =>
        Values.PutColumn(row: 0, FirstColumnOf(entry), derivative);

    public SparseJacobian FirstRows(int rows) => new(Columns, Values.Block(0, 0, rows, Columns.Length));

    private int FirstColumnOf(StateBlock block) => Array.IndexOf(Columns, block.Start);
}
