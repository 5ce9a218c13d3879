namespace VslamEval.Numerics.Schur;

/// <summary>A method of solving one <see cref="ReducedSystem"/>, whose numbers change from call to call.</summary>
internal interface IReducedSolver
{
    /// <summary>Writes the cameras' step. Returns false if S proves not to be positive definite.</summary>
    bool TrySolve(double[] step);
}
