using System.Runtime.CompilerServices;

namespace VslamEval.Numerics;

internal static class BundleSolver
{
    /// <summary>Adjusts the problem's cameras and points in place. They change only by steps that lower the cost, so they stay finite.</summary>
    public static BundleSummary Solve<TCamera>(this BundleProblem<TCamera> problem, BundleOptions options)
        where TCamera : struct, IBundleCamera<TCamera> => new BundleSolver<TCamera>(problem, options).Run();
}

/// <summary>Levenberg-Marquardt with Nielsen's rule for the damping, which also holds a gauge that is left free.</summary>
internal sealed class BundleSolver<TCamera>
    where TCamera : struct, IBundleCamera<TCamera>
{
    private const double LeastDamping = 1e-12;
    private const double MostDamping = 1e16;

    // A sighting without a projection costs as a residual of 1000 pixels would, so that no step gains by hiding a point.
    private const double UnseenSquare = 1e6;

    private readonly BundleProblem<TCamera> _problem;
    private readonly BundleOptions _options;
    private readonly BundleLayout _layout;
    private readonly Workforce _workforce;
    private readonly SchurEliminator<TCamera> _eliminator;
    private readonly TCamera[] _triedCameras;
    private readonly Vector3d[] _triedPoints;
    private readonly (double Cost, double Expected)[] _taskSums;

    public BundleSolver(BundleProblem<TCamera> problem, BundleOptions options)
    {
        (_problem, _options, _workforce) = (problem, options, new(options.Threads));
        _layout = new(
            problem.Cameras.Length,
            problem.Points.Length,
            problem.Sightings,
            problem.IsCameraFixed,
            problem.IsPointFixed
        );
        _eliminator = new(_layout, options.Loss, _workforce);
        (_triedCameras, _triedPoints, _taskSums) = (
            [.. problem.Cameras],
            [.. problem.Points],
            new (double, double)[_eliminator.PointTasks]
        );
    }

    public BundleSummary Run()
    {
        var initial = Try(null).Cost;
        var (cost, damping, growth, iteration, step) = (
            initial,
            _options.FirstDamping,
            2.0,
            0,
            new double[_eliminator.System.Order]
        );
        Termination? end =
            !double.IsFinite(cost) ? Termination.NotFinite
            : step.Length == 0 && !_layout.IsPointFree.Contains(true) ? Termination.NothingToAdjust
            : null;
        while (end is null && iteration < _options.MaxIterations)
        {
            iteration++;
            _eliminator.Build(_problem.Cameras, _problem.Points, damping);
            var solved =
                _options.IsBanded ? _eliminator.System.TrySolveBanded(step)
                : step.Length <= _options.MaxDenseSize ? _eliminator.System.TrySolveDensely(step)
                : _eliminator.System.TrySolveIteratively(step);
            var (tried, expected) =
                solved && Array.TrueForAll(step, value => Math.Abs(value) < 1e100)
                    ? Try(step)
                    : (double.NaN, double.NaN);
            var (gain, negligible) = (cost - tried, _options.Tolerance * cost + 1e-20 * _layout.Sightings.Length);
            if (gain > 0 && gain > 1e-3 * expected)
            {
                _triedCameras.CopyTo(_problem.Cameras, 0);
                _triedPoints.CopyTo(_problem.Points, 0);
                (cost, damping, growth) = (
                    tried,
                    Math.Max(LeastDamping, damping * Math.Max(1.0 / 3, 1 - Math.Pow(2 * gain / expected - 1, 3))),
                    2
                );
            }
            else
            {
                // From next to no damping, doubling would take many steps to have an effect.
                (damping, growth) = (Math.Max(damping * growth, 1e-6), 2 * growth);
            }

            end =
                !_options.Continue(iteration, cost) ? Termination.Stopped
                : Math.Abs(gain) <= negligible ? Termination.Converged
                : damping > MostDamping ? Termination.Stalled
                : null;
        }

        return new(
            end ?? Termination.IterationLimit,
            iteration,
            initial,
            cost,
            _layout.Sightings.Count(sighting =>
                _problem.Cameras[sighting.Camera].IsBehind(_problem.Points[sighting.Point], sighting)
            ),
            Enumerable
                .Range(0, _problem.Points.Length)
                .Count(point =>
                    _layout.IsPointFree[point]
                    && _layout.PointStart[point + 1] == _layout.PointStart[point] + 1
                    && double.IsNaN(_layout.Sightings[_layout.PointStart[point]].URight)
                )
        );
    }

    /// <summary>The cost after a step, and the gain that the linear model expects of it; with null, the present cost.</summary>
    private (double Cost, double Expected) Try(double[]? cameraStep)
    {
        for (var row = 0; cameraStep is not null && row < _layout.FreeCameras.Length; row++)
        {
            _triedCameras[_layout.FreeCameras[row]] = _problem
                .Cameras[_layout.FreeCameras[row]]
                .Plus(cameraStep.AsSpan(row * TCamera.Size));
        }

        _workforce.For(_taskSums.Length, task =>
            _taskSums[task] = TryPoints(task * SchurEliminator<TCamera>.PointsPerTask, cameraStep)
        );
        return (
            _taskSums.Sum(sums => sums.Cost) / 2,
            cameraStep is null ? 0 : (_taskSums.Sum(sums => sums.Expected) + _eliminator.Expected(cameraStep)) / 2
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double, double) TryPoints(int first, double[]? cameraStep)
    {
        var (cost, expected, loss) = (0.0, 0.0, _options.Loss);
        for (
            var point = first;
            point < Math.Min(_triedPoints.Length, first + SchurEliminator<TCamera>.PointsPerTask);
            point++
        )
        {
            if (cameraStep is not null && _layout.IsPointFree[point])
            {
                _triedPoints[point] = _problem.Points[point] + _eliminator.PointStep(point, cameraStep, ref expected);
            }

            for (var at = _layout.PointStart[point]; at < _layout.PointStart[point + 1]; at++)
            {
                ref readonly var sighting = ref _layout.Sightings[at];
                var seen = _triedCameras[sighting.Camera].TryResidual(_triedPoints[point], sighting, out var residual);
                cost +=
                    seen ? loss.Of(residual.Dot(residual))
                    : _triedPoints[point].IsFinite ? loss.Of(UnseenSquare)
                    : double.NaN;
            }
        }

        return (cost, expected);
    }
}
