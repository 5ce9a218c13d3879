using System.Runtime.CompilerServices;
using VslamEval.Numerics.Dense;

namespace VslamEval.Numerics.Schur;

/// <summary>
/// The cameras' normal equations S x = -b that remain when the points are eliminated. The symbols are those of
/// <see cref="SchurEliminator{TCamera}"/>.
/// </summary>
/// <remarks>
/// S has a square block for each pair of cameras that share a point, and only those of the upper triangle are stored.
/// The blocks of one camera's row lie one after another in <i>slots</i>, with the diagonal block first. Each line of a
/// block is padded to whole vectors, and in a diagonal block the first column of padding holds b.
/// </remarks>
/// <param name="blockColumns">The column of each slot, for each row.</param>
/// <param name="blockSize">The number of a camera's parameters.</param>
/// <param name="paddedWidth">The length of a block's line with its padding.</param>
internal sealed class ReducedSystem(int[][] blockColumns, int blockSize, int paddedWidth)
{
    public const int DiagonalSlot = 0;

    private readonly double[][] _blocksOfRows = Array.ConvertAll(blockColumns, columns =>
        new double[columns.Length * blockSize * paddedWidth]
    );

    private double[] _denseBuffer = [];

    /// <summary>The column of each slot, for each row.</summary>
    public int[][] BlockColumns => blockColumns;

    /// <summary>The number of a camera's parameters.</summary>
    public int BlockSize => blockSize;

    /// <summary>The number of free cameras.</summary>
    public int BlockRows => blockColumns.Length;

    /// <summary>The number of unknowns.</summary>
    public int Order => BlockRows * blockSize;

    /// <summary>The storage of all slots of a row, padding included.</summary>
    public double[] BlocksOf(int row) => _blocksOfRows[row];

    /// <summary>One line of a block, without its padding.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<double> Line(int row, int slot, int line) =>
        _blocksOfRows[row].AsSpan((slot * blockSize + line) * paddedWidth, blockSize);

    /// <summary>An entry of -b.</summary>
    public double RightSide(int parameter)
    {
        var (row, line) = Math.DivRem(parameter, blockSize);
        return -_blocksOfRows[row][line * paddedWidth + blockSize];
    }

    /// <summary>The upper triangle of S, on a buffer that the next call overwrites.</summary>
    public Matrix ToDense()
    {
        var dense = Matrix.Over(ref _denseBuffer, Order, Order);
        dense.Clear();
        for (var row = 0; row < BlockRows; row++)
        {
            for (var line = 0; line < blockSize; line++)
            {
                var target = dense.Row(row * blockSize + line);
                for (var slot = 0; slot < blockColumns[row].Length; slot++)
                {
                    var firstColumn = blockColumns[row][slot] * blockSize;
                    Line(row, slot, line).CopyTo(target[firstColumn..]);
                }
            }
        }

        return dense;
    }
}
