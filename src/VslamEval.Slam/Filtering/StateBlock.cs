namespace VslamEval.Slam.Filtering;

/// <summary>
/// A run of entries of a filter's error state. It also names those rows and columns of the covariance, and those
/// columns of a Jacobian.
/// </summary>
internal readonly record struct StateBlock(int Start, int Size)
{
    /// <summary>The index after the last entry.</summary>
    public int End => Start + Size;

    /// <summary>The indices of the entries of several blocks, in the order given.</summary>
    public static int[] IndicesOf(params ReadOnlySpan<StateBlock> blocks)
    {
        var count = 0;
        foreach (var block in blocks)
        {
            count += block.Size;
        }

        var indices = new int[count];
        var next = 0;
        foreach (var block in blocks)
        {
            for (var index = block.Start; index < block.End; index++)
            {
                indices[next] = index;
                next++;
            }
        }

        return indices;
    }

    /// <summary>Reads a block of three entries from a vector over the whole state.</summary>
    public Vector3d ReadFrom(ReadOnlySpan<double> state) => MatrixBlocks.Vector(state.Slice(Start, Size));

    /// <summary>Writes a block of three entries into a vector over the whole state.</summary>
    public void WriteTo(Span<double> state, Vector3d value) => MatrixBlocks.Put(state.Slice(Start, Size), value);
}
