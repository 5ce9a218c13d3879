using VslamEval.Numerics.Dense;

namespace VslamEval.Numerics.Schur;

/// <summary>Solves the reduced system by a dense Cholesky factorisation, which suits few cameras.</summary>
internal sealed class DenseReducedSolver(ReducedSystem system) : IReducedSolver
{
    public bool TrySolve(double[] step)
    {
        var factor = system.ToDense();
        if (!Kernels.Best.TryCholesky(factor))
        {
            return false;
        }

        for (var parameter = 0; parameter < system.Order; parameter++)
        {
            step[parameter] = system.RightSide(parameter);
        }

        Kernels.Best.Substitute(factor, step);
        return true;
    }
}
