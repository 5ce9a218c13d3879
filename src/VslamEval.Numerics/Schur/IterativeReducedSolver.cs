using VslamEval.Numerics.Bundles;
using VslamEval.Numerics.Dense;

namespace VslamEval.Numerics.Schur;

/// <summary>Solves the reduced system approximately by conjugate gradients, which suits many cameras.</summary>
/// <remarks>
/// The preconditioner M is the diagonal blocks of S. From x = 0 and the residual r = -b, each iteration computes
/// <code>
///   z = M⁻¹r,   e = rᵀz,   p ← z + (e / previous e) p,   α = e / pᵀSp,   x ← x + αp,   r ← r - αSp.
/// </code>
/// The <i>energy</i> e is the squared length of the residual in the metric of M⁻¹. S enters only through the product
/// Sp, so nothing fills in between its blocks.
/// </remarks>
internal sealed class IterativeReducedSolver(ReducedSystem system, Workforce workforce) : IReducedSolver
{
    /// <summary>The share of the first residual that may remain. Levenberg-Marquardt needs no exact step.</summary>
    private const double ResidualShare = 1e-2;

    private const int MaxIterations = 500;

    private readonly BlockAddress[][] _blocksAboveDiagonal = FindBlocksAboveDiagonal(system);

    /// <summary>The Cholesky factors of the diagonal blocks, one below the other.</summary>
    private readonly Matrix _preconditioner = new(system.Order, system.BlockSize);

    public bool TrySolve(double[] step)
    {
        if (!TryFactorPreconditioner())
        {
            return false;
        }

        Array.Clear(step);
        double[] residual = [.. Enumerable.Range(0, system.Order).Select(system.RightSide)];
        var preconditioned = new double[system.Order];
        var direction = new double[system.Order];
        var product = new double[system.Order];

        var energy = Precondition(residual, preconditioned);
        var targetEnergy = ResidualShare * ResidualShare * energy;
        var shareOfOldDirection = 0.0;
        for (var iteration = 0; iteration < MaxIterations; iteration++)
        {
            if (energy <= targetEnergy)
            {
                break;
            }

            Kernels.Best.AddScaled(preconditioned, shareOfOldDirection, direction);
            (direction, preconditioned) = (preconditioned, direction);

            Multiply(direction, product);
            var curvature = Kernels.Dot(direction, product);
            if (!(curvature > 0))
            {
                // S is not positive along this direction, but what the earlier iterations found still leads downhill.
                return iteration > 0;
            }

            var length = energy / curvature;
            Kernels.Best.AddScaled(step, length, direction);
            Kernels.Best.AddScaled(residual, -length, product);

            var nextEnergy = Precondition(residual, preconditioned);
            shareOfOldDirection = nextEnergy / energy;
            energy = nextEnergy;
        }

        return true;
    }

    /// <summary>
    /// Lists the stored blocks above each diagonal block. Transposed, they are the blocks to its left, so one thread
    /// can compute a whole row of a product and write to no other row.
    /// </summary>
    private static BlockAddress[][] FindBlocksAboveDiagonal(ReducedSystem system)
    {
        var blocksOfColumns = Array.ConvertAll(system.BlockColumns, _ => new List<BlockAddress>());
        foreach (var (row, columns) in system.BlockColumns.Index())
        {
            for (var slot = ReducedSystem.DiagonalSlot + 1; slot < columns.Length; slot++)
            {
                blocksOfColumns[columns[slot]].Add(new BlockAddress(row, slot));
            }
        }

        return Array.ConvertAll(blocksOfColumns, blocks => blocks.ToArray());
    }

    private Matrix PreconditionerOf(int row) =>
        _preconditioner.Block(row * system.BlockSize, 0, system.BlockSize, system.BlockSize);

    private Span<double> PartOf(double[] vector, int row) => vector.AsSpan(row * system.BlockSize, system.BlockSize);

    private bool TryFactorPreconditioner()
    {
        for (var row = 0; row < system.BlockRows; row++)
        {
            var factor = PreconditionerOf(row);
            for (var line = 0; line < system.BlockSize; line++)
            {
                system.Line(row, ReducedSystem.DiagonalSlot, line).CopyTo(factor.Row(line));
            }

            if (!Kernels.Best.TryCholesky(factor))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Writes z = M⁻¹r, and returns the energy rᵀz.</summary>
    private double Precondition(double[] residual, double[] preconditioned)
    {
        residual.CopyTo(preconditioned, 0);
        for (var row = 0; row < system.BlockRows; row++)
        {
            Kernels.Best.Substitute(PreconditionerOf(row), PartOf(preconditioned, row));
        }

        return Kernels.Dot(residual, preconditioned);
    }

    /// <summary>Writes the product of S and a vector.</summary>
    private void Multiply(double[] vector, double[] product) =>
        workforce.For(system.BlockRows, row => MultiplyRow(row, vector, PartOf(product, row)));

    private void MultiplyRow(int row, double[] vector, Span<double> product)
    {
        product.Clear();

        var columns = system.BlockColumns[row];
        for (var slot = 0; slot < columns.Length; slot++)
        {
            var part = PartOf(vector, columns[slot]);
            for (var line = 0; line < product.Length; line++)
            {
                product[line] += Kernels.Dot(system.Line(row, slot, line), part);
            }
        }

        foreach (var above in _blocksAboveDiagonal[row])
        {
            var part = PartOf(vector, above.Row);
            for (var line = 0; line < part.Length; line++)
            {
                Kernels.Best.AddScaled(product, part[line], system.Line(above.Row, above.Slot, line));
            }
        }
    }

    private readonly record struct BlockAddress(int Row, int Slot);
}
