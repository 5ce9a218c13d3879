using VslamEval.Numerics.Cameras;
using VslamEval.Numerics.Dense;
using VslamEval.Slam.Vision;

namespace VslamEval.Slam.Estimation;

/// <summary>The Gauss-Newton filter of table 2 in Strasdat, Montiel and Davison, "Visual SLAM: Why Filter?".</summary>
/// <remarks>
/// <para>
/// It keeps a Gaussian over the points in view, their anchors and the latest pose, as a mean and an information matrix
/// Λ. In that form it can hold what it knows nothing about: a new pose, for which there is no motion prior, and the
/// depth of a new monocular point. Each frame takes five steps.
/// </para>
/// <list type="number">
/// <item>The points that it does not measure, and the poses that anchor none, are marginalised (equation 18).</item>
/// <item>
/// The new pose enters without information (equation 13). It is placed by motion-only adjustment (equation 6), and
/// optionally refined by <see cref="PoseGivenMap"/>.
/// </item>
/// <item><see cref="JointUpdate"/> moves map and pose together to the minimum of equation 11.</item>
/// <item>The mean is corrected for the <see cref="LinearisationBias"/>. This step is not in the paper.</item>
/// <item>The measurements, linearised at that minimum, are added to Λ for good (equation 14).</item>
/// </list>
/// </remarks>
internal sealed class InformationFilter(Camera camera, EstimatorOptions options) : IEstimator
{
    // The first monocular update starts far from its minimum, and only the damping holds its scale.
    private const int BootstrapIterations = 30;
    private const double BootstrapDamping = 1e-4;

    /// <summary>The bias correction takes the variance of the noise as at most this many times the nominal.</summary>
    private const double MaxVarianceFactor = 2;

    /// <summary>How many times more tightly the scale is fixed than the measurements hold it.</summary>
    private const double ScaleStiffness = 1e3;

    private readonly ViewField _field = new(camera);
    private InformationMatrix _information = new();
    private FilterState _state = new(camera);

    /// <summary>A monocular filter gets its scale in its first update.</summary>
    private bool _hasScale = camera.IsStereo;

    public EstimatorOptions Options { get; set; } = options;

    /// <summary>The number of the latest frame. The origin's is 0.</summary>
    public int Frame => _state.Latest.Frame;

    /// <summary>The frames whose poses are in the state.</summary>
    public IEnumerable<int> Frames => _state.Poses.Keys;

    /// <summary>Whether a point is in the state.</summary>
    public bool Has(long id) => _state.Points.ContainsKey(id);

    /// <summary>A point's (a, b, ρ) in its anchor.</summary>
    public Vector3d Coordinates(long id) => _state.Points[id].Coordinates;

    /// <summary>The pose of one of <see cref="Frames"/>.</summary>
    public Pose WorldFromCamera(int frame) => _state.Poses[frame].CameraFromWorld.Inverse();

    /// <summary>Keeps the latest pose in the state for good, so that later frames still refine it.</summary>
    public void HoldPose() => _state.Latest.IsHeld = true;

    /// <summary>A filter in the same state, which shares nothing with this one.</summary>
    public InformationFilter Copy()
    {
        return new InformationFilter(camera, Options)
        {
            _state = _state.Copy(),
            _information = _information.Copy(),
            _hasScale = _hasScale,
        };
    }

    /// <summary>
    /// The joint covariance of the <see cref="PoseStep"/> of some of <see cref="Frames"/>, or null if the state is not
    /// determined.
    /// </summary>
    public Matrix? Covariance(params int[] frames) =>
        _information.Covariance([.. frames.SelectMany(frame => _state.Poses[frame].Entries)]);

    public void Introduce(IEnumerable<Measurement> measurements) => Introduce(measurements, guessInverseDepth: null);

    /// <summary>
    /// Adds points that are anchored to the latest pose. Their information is that of the measurement itself
    /// (equations 17 and 19). A monocular one says nothing of depth, so any guess of that will do.
    /// </summary>
    /// <param name="measurements">Their measurements in the latest frame.</param>
    /// <param name="guessInverseDepth">
    /// Gives a guess by a point's ID. Without it, a monocular filter takes the map's median, and a stereo filter 0.
    /// </param>
    public void Introduce(IEnumerable<Measurement> measurements, Func<long, double>? guessInverseDepth)
    {
        List<Measurement> added = [.. measurements];
        var knownPoints = _state.Points.Values.Select(point => point.Coordinates);
        var defaultGuess = camera.IsStereo ? 0 : Estimators.MedianInverseDepth(knownPoints);

        var firstEntry = _information.Append(FilterPoint.Size * added.Count);
        foreach (var (i, measurement) in added.Index())
        {
            var guess = guessInverseDepth?.Invoke(measurement.Id) ?? defaultGuess;
            var point = new FilterPoint(AnchorFrame: Frame)
            {
                Coordinates = Estimators.FirstCoordinates(_field, measurement, guess),
                Index = firstEntry + FilterPoint.Size * i,
                HasDepth = measurement.URight is not null,
            };
            _state.Points.Add(measurement.Id, point);
        }

        var linearised = MeasurementModel.Linearise(_state, added, Options).Measurements;
        _information.Add(linearised);
        LinearisationBias.Begin(_state, linearised);
    }

    public Pose Update(IReadOnlyList<Measurement> measurements) => Update(measurements, guess: null);

    /// <summary>Takes the next frame, and returns its world-from-camera.</summary>
    /// <param name="measurements">Its measurements of known points. All other points leave the state.</param>
    /// <param name="guess">
    /// Its world-from-camera, if a front end has tracked it. The new points' guesses of depth are then trusted too.
    /// </param>
    public Pose Update(IReadOnlyList<Measurement> measurements, Pose? guess)
    {
        var factor = AddPose(measurements, guess);
        var degreesOfFreedom = DegreesOfFreedom(measurements);
        GiveNewPointsDepth(measurements, triangulate: _hasScale && guess is null);

        var solver = new UpdateSolver(_information, factor);
        var update = new JointUpdate(_state, _information, measurements, Options, solver);
        var minimum = _hasScale
            ? update.Minimise(JointUpdate.MinDamping, Options.Iterations)
            : update.Minimise(BootstrapDamping, BootstrapIterations);
        _state = minimum.State;

        if (Options.RemovesBias)
        {
            RemoveBias(minimum, degreesOfFreedom, solver);
        }

        _information.Add(minimum.Measurements);
        if (!_hasScale)
        {
            _information.Add([ScaleConstraint(minimum.Measurements)]);
            _hasScale = true;
        }

        return WorldFromCamera(Frame);
    }

    /// <summary>The first half of an update, which places the new frame and leaves the map as it is.</summary>
    public Pose Place(IReadOnlyList<Measurement> measurements)
    {
        AddPose(measurements, guess: null);
        return WorldFromCamera(Frame);
    }

    /// <summary>
    /// Two monocular views leave the scale open, so one quantity is declared exact, which gives Λ full rank. Section
    /// 5.5.3 takes the first baseline. That is short, and holds the map's scale so loosely that it wanders from frame
    /// to frame. This made-up measurement holds the mean of the points' ρ instead.
    /// </summary>
    private static LinearisedMeasurement ScaleConstraint(List<LinearisedMeasurement> measurements)
    {
        var entries = measurements.Select(measurement => measurement.Entries[JacobianBlock.InverseDepth]);
        var byInverseDepths = measurements.Select(measurement => measurement.Columns[JacobianBlock.InverseDepth]);
        var informationOnMean = byInverseDepths.Sum(column => column.Dot(column));

        var weight = ScaleStiffness * Math.Sqrt(informationOnMean) / measurements.Count;
        var columns = Enumerable.Repeat(new Vector3d(weight, 0, 0), measurements.Count);
        return new LinearisedMeasurement([.. entries], [.. columns], Residual: Vector3d.Zero);
    }

    /// <summary>
    /// Makes room for a new frame, and places it. Returns the Cholesky factor of <see cref="PoseGivenMap"/>, if that
    /// ran, for the joint update to reuse.
    /// </summary>
    private Matrix? AddPose(IReadOnlyList<Measurement> measurements, Pose? guess)
    {
        // The previous pose may be about to leave the state.
        var previous = _state.Latest;
        MarginaliseAllBut([.. measurements.Select(measurement => measurement.Id)]);

        var pose = new FilterPose(previous.Frame + 1)
        {
            CameraFromWorld = guess?.Inverse() ?? PlaceByMotionOnly(previous.CameraFromWorld, measurements),
            Index = _information.Append(PoseStep.Size),
        };
        _state.Poses.Add(pose.Frame, pose);

        var usesMapUncertainty = _hasScale && Options.PoseEstimation != PoseEstimation.Motion;
        return usesMapUncertainty ? PoseGivenMap.Refine(_state, _information, measurements, Options) : null;
    }

    /// <summary>Marginalises the other points, and every pose that is neither held nor an anchor.</summary>
    private void MarginaliseAllBut(HashSet<long> keptPoints)
    {
        List<long> droppedPoints = [.. _state.Points.Keys.Where(id => !keptPoints.Contains(id))];
        foreach (var id in droppedPoints)
        {
            _state.Points.Remove(id);
        }

        var anchors = _state.Points.Values.Select(point => point.AnchorFrame).ToHashSet();
        List<FilterPose> droppedPoses =
        [
            .. _state.FreePoses.Where(pose => !pose.IsHeld && !anchors.Contains(pose.Frame)),
        ];
        foreach (var pose in droppedPoses)
        {
            _state.Poses.Remove(pose.Frame);
        }

        var poseEntries = _state.FreePoses.SelectMany(pose => pose.Entries);
        var pointEntries = _state.Points.Values.SelectMany(point => point.Entries);
        int[] keptEntries = [.. poseEntries.Concat(pointEntries).Order()];
        _information.MarginaliseAllBut(keptEntries);

        foreach (var pose in _state.FreePoses)
        {
            pose.Index = Array.BinarySearch(keptEntries, pose.Index);
        }

        foreach (var point in _state.Points.Values)
        {
            point.Index = Array.BinarySearch(keptEntries, point.Index);
        }
    }

    private Pose PlaceByMotionOnly(Pose previousFromWorld, IReadOnlyList<Measurement> measurements)
    {
        var charts = Frames.ToDictionary(frame => frame, frame => Estimators.ChartAt(WorldFromCamera(frame)));
        var points = new List<MeasuredPoint>(measurements.Count);
        foreach (var measurement in measurements)
        {
            var point = _state.Points[measurement.Id];
            points.Add(new MeasuredPoint(measurement, charts[point.AnchorFrame], point.Coordinates, point.HasDepth));
        }

        return Estimators.MotionOnly(camera, previousFromWorld, points, Options);
    }

    /// <summary>The frame's residuals, less the unknowns without a prior: the pose, and new points' depths.</summary>
    private int DegreesOfFreedom(IReadOnlyList<Measurement> measurements)
    {
        var residuals = measurements.Sum(measurement => measurement.URight is null ? 2 : 3);
        var newDepths = measurements.Count(measurement => !_state.Points[measurement.Id].HasDepth);
        return residuals - newDepths - PoseStep.Size;
    }

    /// <summary>The new frame is the second view of each point without a depth.</summary>
    /// <param name="measurements">The new frame's measurements.</param>
    /// <param name="triangulate">Whether the update starts from that view's depth, or else from the guess.</param>
    private void GiveNewPointsDepth(IReadOnlyList<Measurement> measurements, bool triangulate)
    {
        foreach (var measurement in measurements)
        {
            var point = _state.Points[measurement.Id];
            if (triangulate && !point.HasDepth)
            {
                var cameraFromAnchor = _state.LatestFrom(_state.AnchorOf(point));
                point.Coordinates = Estimators.Triangulated(camera, point.Coordinates, cameraFromAnchor, measurement);
            }

            point.HasDepth = true;
        }
    }

    /// <summary>Takes one more Newton step, against the gradient that the frozen Jacobians have lost.</summary>
    private void RemoveBias(EvaluatedState minimum, int degreesOfFreedom, UpdateSolver solver)
    {
        var nominal = LinearisationBias.LostGradient(_state, minimum.Measurements, _information.CarriedGradient);

        // The bias grows with the variance that the noise really has, which χ² tells.
        var varianceFactor = Math.Min(minimum.ChiSquare / Math.Max(degreesOfFreedom, 1), MaxVarianceFactor);
        var lostGradient = Array.ConvertAll(nominal, entry => varianceFactor * entry);
        if (!lostGradient.AsSpan().ContainsAnyExcept(0))
        {
            return;
        }

        if (solver.Step(minimum.Measurements, JointUpdate.MinDamping, lostGradient) is { } step)
        {
            _state = _state.Plus(step);
        }
    }
}
