using MathNet.Numerics.LinearAlgebra;
using VslamEval.Numerics.Bundles;
using VslamEval.Numerics.Cameras;

namespace VslamEval.Tests.Numerics;

/// <summary>
/// The oracle for the sparse solver: a problem's whole Jacobian as one MathNet matrix. It is made by central
/// differences, and so is the slope of the loss, so it shares no derivative and no linear algebra with the solver.
/// </summary>
/// <param name="Jacobian">It has three rows for each observation. The columns of what is fixed are zero.</param>
/// <param name="Residuals">These and the Jacobian are weighted by the root of the loss's slope.</param>
internal sealed record DenseLinearisation(Matrix<double> Jacobian, Vector<double> Residuals)
{
    private const double ParameterStep = 1e-6;
    private const double SquareStep = 1e-5;

    public static DenseLinearisation Of(BundleProblem<PosedCamera> problem, Loss loss)
    {
        var weights = Array.ConvertAll(ResidualsOf(problem), residual => WeightOf(residual, loss));

        Vector<double> ResidualsAfter(int parameter, double change)
        {
            var step = new double[problem.ParameterCount()];
            step[parameter] = change;
            return WeightedResidualsOf(problem.Plus(step), weights);
        }

        Vector<double> ColumnOf(int parameter) =>
            (ResidualsAfter(parameter, ParameterStep) - ResidualsAfter(parameter, -ParameterStep))
            / (2 * ParameterStep);

        var columns = Enumerable.Range(0, problem.ParameterCount()).Select(ColumnOf);
        var jacobian = Matrix<double>.Build.DenseOfColumnVectors(columns);
        return new DenseLinearisation(jacobian, WeightedResidualsOf(problem, weights));
    }

    /// <summary>The step of Levenberg-Marquardt, with each parameter damped by a share of its curvature.</summary>
    public double[] Step(double damping)
    {
        const double MinCurvature = 1e-6;

        var hessian = Jacobian.TransposeThisAndMultiply(Jacobian);
        var addedDiagonal = damping * hessian.Diagonal().PointwiseMaximum(MinCurvature);
        var damped = hessian + Matrix<double>.Build.DenseOfDiagonalVector(addedDiagonal);
        return [.. damped.Solve(-Jacobian.TransposeThisAndMultiply(Residuals))];
    }

    private static double WeightOf(Vector3d residual, Loss loss)
    {
        var square = residual.Dot(residual);
        var slope = (loss.Of(square + SquareStep) - loss.Of(square - SquareStep)) / (2 * SquareStep);
        return Math.Sqrt(slope);
    }

    private static Vector3d[] ResidualsOf(BundleProblem<PosedCamera> problem)
    {
        var residuals = new Vector3d[problem.Observations.Count];
        foreach (var (i, observation) in problem.Observations.Index())
        {
            var camera = problem.Cameras[observation.Camera];
            Assert.True(camera.TryResidual(problem.Points[observation.Point], observation, out residuals[i]));
        }

        return residuals;
    }

    private static Vector<double> WeightedResidualsOf(BundleProblem<PosedCamera> problem, double[] weights)
    {
        var entries = new List<double>();
        foreach (var (residual, weight) in ResidualsOf(problem).Zip(weights))
        {
            var weighted = weight * residual;
            entries.AddRange([weighted.X, weighted.Y, weighted.Z]);
        }

        return Vector<double>.Build.DenseOfEnumerable(entries);
    }
}
