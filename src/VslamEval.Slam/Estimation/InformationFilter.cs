using VslamEval.Numerics;

namespace VslamEval.Slam;

/// <summary>
/// The Gauss-Newton filter of table 2: a Gaussian over anchored inverse depth points, their anchors and the latest pose, held as its information.
/// There is no motion prior. Each update is iterated, and then linearised for good.
/// </summary>
internal sealed class InformationFilter(Camera camera, EstimatorOptions options) : IEstimator
{
    public const double LeastDamping = 1e-10;

    // A step that gains less χ² is a tenth of a deviation long.
    public const double NegligibleGain = 0.01;

    private const int BootstrapIterations = 30;

    private readonly ViewField _field = new(camera);
    private readonly InformationMatrix _information = new();
    private FilterState _state = new(camera);
    private bool _hasScale = camera.IsStereo;

    public EstimatorOptions Options { get; set; } = options;

    /// <summary>The number of the latest frame; the origin's is 0.</summary>
    public int Frame => _state.Latest.Frame;

    public IEnumerable<int> Frames => _state.Poses.Keys;

    public bool Has(long id) => _state.Points.ContainsKey(id);

    public Vector3d Coordinates(long id) => _state.Points[id].Coordinates;

    /// <summary>Of one of <see cref="Frames"/>.</summary>
    public Pose WorldFromCamera(int frame) => _state.Poses[frame].CameraFromWorld.Inverse();

    /// <summary>Keeps the latest pose in the state for good, so that later frames still refine it.</summary>
    public void HoldPose() => _state.Latest.IsHeld = true;

    public InformationFilter Copy()
    {
        var copy = new InformationFilter(camera, Options) { _state = _state.Copy(), _hasScale = _hasScale };
        copy._information.CopyFrom(_information);
        return copy;
    }

    /// <summary>The joint covariance of some of <see cref="Frames"/>, six entries each; null where the state is not determined.</summary>
    public Matrix? Covariance(params int[] frames) =>
        _information.Covariance([.. frames.SelectMany(frame => _state.Poses[frame].Entries)]);

    public void Introduce(IEnumerable<Measurement> measurements) => Introduce(measurements, null);

    /// <summary>Their information is that of the measurement itself, which for one eye says nothing of depth. So any guess of that will do.</summary>
    public void Introduce(IEnumerable<Measurement> measurements, Func<long, double>? guessOf)
    {
        var (added, guess) = (
            measurements.ToList(),
            camera.IsStereo ? 0 : Estimators.MedianInverseDepth(_state.Points.Values.Select(point => point.Coordinates))
        );
        var first = _information.Append(3 * added.Count);
        foreach (var (i, measurement) in added.Index())
        {
            _state.Points.Add(
                measurement.Id,
                new(Frame)
                {
                    Coordinates = Estimators.FirstCoordinates(
                        _field,
                        measurement,
                        guessOf?.Invoke(measurement.Id) ?? guess
                    ),
                    Index = first + 3 * i,
                    HasDepth = measurement.URight is not null,
                }
            );
        }

        var rows = _state.Linearise(added, Options).Rows;
        _information.Add(rows);
        LinearisationBias.Begin(_state, rows);
    }

    public Pose Update(IReadOnlyList<Measurement> measurements) => Update(measurements, null);

    /// <summary>With a guess of the pose, that and the new points' guesses are the start. Points that are not measured leave the state.</summary>
    public Pose Update(IReadOnlyList<Measurement> measurements, Pose? guess)
    {
        var near = AddPose(measurements, guess);
        var freedom =
            measurements.Sum(seen => (seen.URight is null ? 2 : 3) - (_state.Points[seen.Id].HasDepth ? 0 : 1)) - 6;
        foreach (var seen in measurements)
        {
            var point = _state.Points[seen.Id];
            var cameraFromAnchor = _state.Latest.CameraFromWorld * _state.Poses[point.Anchor].CameraFromWorld.Inverse();
            (point.Coordinates, point.HasDepth) = (
                point.HasDepth || !_hasScale || guess is not null
                    ? point.Coordinates
                    : Estimators.Triangulated(camera, point.Coordinates, cameraFromAnchor, seen),
                true
            );
        }

        var (rows, cost, factor) = Minimise(measurements, near);

        // The bias grows with the noise that there really is, which χ² tells.
        var variance = Math.Min(cost / Math.Max(freedom, 1), 2);
        if (
            Options.RemovesBias
            && Array.ConvertAll(LinearisationBias.LostGradient(_state, rows, _information.Carried), value =>
                variance * value
            )
                is var lost
            && lost.AsSpan().ContainsAnyExcept(0)
            && Step(rows, LeastDamping, lost, ref factor) is { } step
        )
        {
            _state = _state.Plus(step);
        }

        _information.Add(_hasScale ? rows : WithScale(rows));
        _hasScale = true;
        return WorldFromCamera(Frame);
    }

    /// <summary>The first half of an update, which leaves the map as it is.</summary>
    public Pose Place(IReadOnlyList<Measurement> measurements)
    {
        AddPose(measurements, null);
        return WorldFromCamera(Frame);
    }

    /// <summary>Returns the factor that placing it took, if any.</summary>
    private Matrix? AddPose(IReadOnlyList<Measurement> measurements, Pose? guess)
    {
        var (before, frame) = (_state.Latest.CameraFromWorld, Frame + 1);
        Forget([.. measurements.Select(measurement => measurement.Id)]);
        var start = guess?.Inverse() ?? Placed(before, measurements);
        _state.Poses.Add(frame, new(frame) { CameraFromWorld = start, Index = _information.Append(6) });
        return _hasScale && Options.PoseEstimation != PoseEstimation.Motion
            ? PoseGivenMap.Refine(_state, _information, measurements, Options)
            : null;
    }

    private Pose Placed(Pose before, IReadOnlyList<Measurement> measurements)
    {
        var charts = _state.Poses.ToDictionary(
            entry => entry.Key,
            entry => Estimators.ChartAt(entry.Value.CameraFromWorld.Inverse())
        );
        return Estimators.MotionOnly(
            camera,
            before,
            [
                .. measurements.Select(seen =>
                    _state.Points[seen.Id] is var point
                        ? (charts[point.Anchor], point.Coordinates, point.HasDepth, seen)
                        : default
                ),
            ],
            Options
        );
    }

    /// <summary>Newton's step against a gradient, or null. One factor usually serves all steps of a frame.</summary>
    private double[]? Step(List<Linearised> rows, double damping, double[] gradient, ref Matrix? factor)
    {
        var right = Array.ConvertAll(gradient, value => -value);
        var step = factor is { } near ? _information.SolveNear(near, rows, damping, right) : null;
        if (step is null && (factor = _information.Factor(rows, damping)) is { } own)
        {
            Kernels.Best.Substitute(own, step = right);
        }

        return step is not null && Array.TrueForAll(step, value => Math.Abs(value) < 1e100) ? step : null;
    }

    /// <summary>Marginalises the other points, and every pose that none is anchored to.</summary>
    private void Forget(HashSet<long> kept)
    {
        _state.Points.Keys.Where(id => !kept.Contains(id)).ToList().ForEach(id => _state.Points.Remove(id));
        var anchors = _state.Points.Values.Select(point => point.Anchor).ToHashSet();
        _state
            .Poses.Values.Where(pose => pose is { Index: >= 0, IsHeld: false } && !anchors.Contains(pose.Frame))
            .ToList()
            .ForEach(pose => _state.Poses.Remove(pose.Frame));
        int[] entries =
        [
            .. _state
                .Poses.Values.SelectMany(pose => pose.Entries)
                .Where(entry => entry >= 0)
                .Concat(_state.Points.Values.SelectMany(point => Enumerable.Range(point.Index, 3)))
                .Order(),
        ];
        _information.Keep(entries);
        _state
            .Poses.Values.Where(pose => pose.Index >= 0)
            .ToList()
            .ForEach(pose => pose.Index = Array.BinarySearch(entries, pose.Index));
        _state.Points.Values.ToList().ForEach(point => point.Index = Array.BinarySearch(entries, point.Index));
    }

    /// <summary>Levenberg-Marquardt on equation 11. Returns the measurements, linearised at its result, its χ² and the last factor.</summary>
    private (List<Linearised> Rows, double Cost, Matrix? Factor) Minimise(
        IReadOnlyList<Measurement> measurements,
        Matrix? last
    )
    {
        var prior = _state;
        (List<Linearised> Rows, double Cost, double[] Gradient) Evaluate(FilterState state)
        {
            var ((rows, cost), offset) = (
                state.Linearise(measurements, Options),
                state.Minus(prior, _information.Size)
            );
            var gradient = state == prior ? new double[offset.Length] : _information.Times(offset);
            cost += Kernels.Dot(offset, gradient);
            rows.ForEach(row => row.AddTransposed(gradient, row.Residual));
            return (rows, cost, gradient);
        }

        // The bootstrap starts far off, and only the damping holds its scale.
        var (now, damping) = (Evaluate(_state), _hasScale ? LeastDamping : 1e-4);
        for (var iteration = 0; iteration < (_hasScale ? Options.Iterations : BootstrapIterations); iteration++)
        {
            var step = Step(now.Rows, damping, now.Gradient, ref last);
            if (
                step is not null
                && _state.Plus(step) is var moved
                && Evaluate(moved) is var tried
                && tried.Cost <= now.Cost
            )
            {
                (_state, now) = (moved, tried);

                // The old factor tells cheaply what a further step would gain.
                double[] further = [.. now.Gradient];
                Kernels.Best.Substitute(last!.Value, further);
                if (damping <= 1e-8 && Kernels.Dot(further, now.Gradient) < NegligibleGain)
                {
                    break;
                }

                damping = Math.Max(damping / 100, LeastDamping);
            }
            else
            {
                damping = Math.Max(30 * damping, 1e-5);
            }
        }

        return (now.Rows, now.Cost, last);
    }

    /// <summary>
    /// Section 5.5.3: two views of one eye leave the scale open, so one quantity is declared exact, which gives the information full rank. The paper
    /// takes the first baseline. That is short, and holds the map's scale so loosely that it wanders from frame to frame; the mean ρ holds it fast.
    /// </summary>
    private static List<Linearised> WithScale(List<Linearised> rows)
    {
        var stiffness = 1e3 * Math.Sqrt(rows.Sum(row => row.Rows[2].Dot(row.Rows[2]))) / rows.Count;
        return
        [
            .. rows,
            new([.. rows.Select(row => row.Columns[2])], [.. rows.Select(_ => new Vector3d(stiffness, 0, 0))], default),
        ];
    }
}
