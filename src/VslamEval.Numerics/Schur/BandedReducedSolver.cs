using VslamEval.Numerics.Dense;

namespace VslamEval.Numerics.Schur;

/// <summary>
/// Solves the reduced system by a banded Cholesky factorisation, with the cameras in an order that keeps the band
/// narrow.
/// </summary>
internal sealed class BandedReducedSolver : IReducedSolver
{
    private readonly ReducedSystem _system;
    private readonly int[] _placeOfRow;
    private readonly int _bandwidth;

    public BandedReducedSolver(ReducedSystem system)
    {
        _system = system;
        _placeOfRow = BandOrder.Of(system.BlockColumns);
        _bandwidth = system.BlockSize * (1 + FurthestBlockFromDiagonal());
    }

    /// <summary>Where a parameter of the reduced system stands in the band.</summary>
    public int PlaceOf(int parameter)
    {
        var (row, withinCamera) = Math.DivRem(parameter, _system.BlockSize);
        return _placeOfRow[row] * _system.BlockSize + withinCamera;
    }

    /// <summary>Returns the factor of the reordered S, or null if S is not positive definite.</summary>
    public BandedCholesky? TryFactor()
    {
        var band = new BandedCholesky(_system.Order, _bandwidth);
        for (var row = 0; row < _system.BlockRows; row++)
        {
            for (var slot = 0; slot < _system.BlockColumns[row].Length; slot++)
            {
                CopyBlock(row, slot, band.Upper);
            }
        }

        return band.TryFactor() ? band : null;
    }

    public bool TrySolve(double[] step)
    {
        if (TryFactor() is not { } factor)
        {
            return false;
        }

        var reordered = new double[_system.Order];
        for (var parameter = 0; parameter < _system.Order; parameter++)
        {
            reordered[PlaceOf(parameter)] = _system.RightSide(parameter);
        }

        factor.Substitute(reordered);
        for (var parameter = 0; parameter < _system.Order; parameter++)
        {
            step[parameter] = reordered[PlaceOf(parameter)];
        }

        return true;
    }

    private int FurthestBlockFromDiagonal()
    {
        var furthest = 0;
        foreach (var (row, columns) in _system.BlockColumns.Index())
        {
            foreach (var column in columns)
            {
                furthest = Math.Max(furthest, Math.Abs(_placeOfRow[column] - _placeOfRow[row]));
            }
        }

        return furthest;
    }

    /// <summary>A block that the new order moves below the diagonal is stored as its mirror image above it.</summary>
    private void CopyBlock(int row, int slot, Matrix upper)
    {
        var column = _system.BlockColumns[row][slot];
        var top = _placeOfRow[row] * _system.BlockSize;
        var left = _placeOfRow[column] * _system.BlockSize;
        for (var i = 0; i < _system.BlockSize; i++)
        {
            var line = _system.Line(row, slot, i);
            for (var j = 0; j < line.Length; j++)
            {
                upper[Math.Min(top + i, left + j), Math.Max(top + i, left + j)] = line[j];
            }
        }
    }
}
