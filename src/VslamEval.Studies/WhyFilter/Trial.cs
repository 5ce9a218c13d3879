using VslamEval.Results.WhyFilter;
using VslamEval.Slam.Estimation;
using VslamEval.Studies.Sampling;

namespace VslamEval.Studies.WhyFilter;

/// <summary>One Monte Carlo trial: a random scene of a setting, in which both estimators are run for any M.</summary>
/// <remarks>
/// Bundle adjustment (table 1 of Strasdat et al.) and the filter (table 2) get the same measurements, so a difference
/// between them is not the luck of the noise. Every M starts from the same scene and the same first frames. A monocular
/// camera first needs a map: the filter builds one from the bootstrap's frames (section 5.5.3), and both estimators go
/// on from that. The bootstrap is not timed.
/// </remarks>
internal sealed class Trial
{
    private readonly Camera _camera;
    private readonly int _number;

    // All random numbers of the trial come from this text, and so from nothing else that the study runs.
    private readonly string _seedName;

    private readonly EstimatorOptions _options;
    private readonly EndPositionScorer _scorer;
    private readonly Simulation _start;
    private readonly InformationFilter _bootstrapFilter;
    private readonly List<Pose> _bootstrapPoses = [];

    public Trial(Setting setting, bool stereo, int points, int number, long seed, bool plainFilter = false)
    {
        _camera = Setting.CameraOf(stereo);
        _number = number;
        _seedName = FormattableString.Invariant($"{seed} {setting.Name} {stereo} {points} {number}");
        _scorer = new EndPositionScorer(setting.EndPosition, stereo);
        _start = new Simulation(setting, _camera, points, RandomDraws.SeedOf($"{_seedName}"));

        // A monocular filter's depths are uncertain, so it places each frame with that uncertainty (section 6.3).
        _options = new EstimatorOptions
        {
            Noise = Setting.Noise,
            Iterations = setting.Iterations,
            PoseEstimation = stereo ? PoseEstimation.Motion : PoseEstimation.Approximate,
            RemovesBias = !plainFilter,
        };

        _bootstrapFilter = new InformationFilter(_camera, _options);
        _bootstrapFilter.Introduce(BootstrapPoints);
        foreach (var step in _start.Steps)
        {
            _bootstrapPoses.Add(_bootstrapFilter.Update(step.Seen));
        }

        // Errors are relative to the first frame of the path, so the filter must go on refining that frame, as BA does.
        _bootstrapFilter.HoldPose();
    }

    /// <summary>The frame at which the path starts, after any frames of the bootstrap.</summary>
    private int StartFrame => _start.Steps.Count;

    /// <summary>
    /// A monocular camera gets its first points in the bootstrap, and a stereo camera as its timed run starts.
    /// </summary>
    private List<Measurement> BootstrapPoints => _camera.IsStereo ? [] : _start.First;

    /// <summary>
    /// Simulates the rest of the path with the cell's M, and gives the outcomes of BA and then the filter.
    /// </summary>
    public List<Outcome> Run(Cell cell)
    {
        var simulation = _start.Continued(cell.Frames, RandomDraws.SeedOf($"{_seedName} {cell.Frames}"));
        var bound = simulation.Bound(StartFrame) is { } covariance ? _scorer.MeanSquareErrorOf(covariance) : double.NaN;

        List<Outcome> outcomes = [RunBundleAdjustment(cell, simulation, bound), RunFilter(cell, simulation, bound)];

        // The paper's figure 8 compares the methods of placing a single monocular frame on the bootstrap's map.
        if (cell.Setting == Setting.FullOverlap.Name && !cell.IsStereo && cell.Frames == 1)
        {
            foreach (var method in Enum.GetValues<PoseEstimation>())
            {
                outcomes.Add(PlaceFrame(cell, method, simulation.Steps[^1]));
            }
        }

        return outcomes;
    }

    private Outcome RunBundleAdjustment(Cell cell, Simulation simulation, double bound)
    {
        var adjuster = new BundleEstimator(_camera, _options);
        adjuster.Introduce(BootstrapPoints);
        for (var i = 0; i < _start.Steps.Count; i++)
        {
            adjuster.Adopt(_bootstrapPoses[i], _start.Steps[i].Seen, _bootstrapFilter.Coordinates);
        }

        var timer = ThreadStopwatch.StartNew();
        var worldFromLast = FeedPath(adjuster, simulation);
        var seconds = timer.ElapsedSeconds();

        var firstFromLast = adjuster.WorldFromCamera(StartFrame).Inverse() * worldFromLast;
        var error = _scorer.ErrorOf(firstFromLast.Translation);
        return new Outcome(cell, StudyCell.Ba, _number, error, seconds, bound, Nees: double.NaN);
    }

    private Outcome RunFilter(Cell cell, Simulation simulation, double bound)
    {
        var filter = _bootstrapFilter.Copy();

        var timer = ThreadStopwatch.StartNew();
        var worldFromLast = FeedPath(filter, simulation);
        var seconds = timer.ElapsedSeconds();

        var firstFromLast = filter.WorldFromCamera(StartFrame).Inverse() * worldFromLast;
        var error = _scorer.ErrorOf(firstFromLast.Translation);
        var poseCovariance = filter.Covariance(StartFrame, filter.Frame);
        var nees = poseCovariance is { } known ? _scorer.NeesOf(firstFromLast, known) : double.NaN;
        return new Outcome(cell, StudyCell.Filter, _number, error, seconds, bound, nees);
    }

    /// <summary>Gives an estimator all frames after the bootstrap, and returns its estimate of the last pose.</summary>
    private Pose FeedPath(IEstimator estimator, Simulation simulation)
    {
        estimator.Introduce(_camera.IsStereo ? simulation.First : []);

        var worldFromCamera = Pose.Identity;
        foreach (var step in simulation.Steps.Skip(StartFrame))
        {
            estimator.Introduce(step.Introduced);
            worldFromCamera = estimator.Update(step.Seen);
        }

        return worldFromCamera;
    }

    /// <summary>Estimates the last pose from the bootstrap's map alone, before any joint update.</summary>
    private Outcome PlaceFrame(Cell cell, PoseEstimation method, Step step)
    {
        var filter = _bootstrapFilter.Copy();
        filter.Options = _options with { PoseEstimation = method };

        var timer = ThreadStopwatch.StartNew();
        var worldFromLast = filter.Place(step.Seen);
        var seconds = timer.ElapsedSeconds();

        var firstFromLast = filter.WorldFromCamera(StartFrame).Inverse() * worldFromLast;
        var error = _scorer.ErrorOf(firstFromLast.Translation);
        var name = method.ToString().ToLowerInvariant();
        return new Outcome(cell, name, _number, error, seconds, Bound: double.NaN, Nees: double.NaN);
    }
}
