using VslamEval.Numerics.Bundles;
using VslamEval.Numerics.Dense;
using VslamEval.Studies.Factors;
using VslamEval.Studies.Plane;
using VslamEval.Studies.Robots;

namespace VslamEval.Studies.Mapping;

/// <summary>
/// The SLAM back end of exploration: a factor graph over the goal poses X and the landmarks L. Equation numbers are
/// those of Mu et al., "Information-based Active SLAM via Topological Feature Graphs", 2016.
/// </summary>
/// <remarks>
/// <para>
/// The posterior is a product of odometry factors and landmark factors (equation 2). All of them are Gaussian, so its
/// maximum (equations 3 and 6) minimises the sum of their squared whitened residuals. Only goals are variables: the
/// poses between two goals are marginalised into one odometry measurement (section III-C). A landmark enters the graph
/// when it is first seen. Its wide prior is left out of the sum, and gives only the entropy of unseen landmarks.
/// </para>
/// <para>
/// The bundle adjuster solves this problem, with goals as its cameras. It knows only factors between a camera and a
/// point, so the odometry from goal a to goal b goes through a point q of its own, which is a pose. One factor says
/// that q is a moved by the odometry, and another that q is b. Each has half of the odometry's covariance C.
/// Eliminating q adds the two covariances, which leaves exactly one factor between a and b with the covariance C.
/// </para>
/// <para>
/// The Laplace approximation takes the posterior as a Gaussian about its maximum, with the information Λ = JᵀJ
/// (equations 7 and 8). With blocks f for the landmarks and r for all poses, the landmarks' marginal information is the
/// Schur complement Λₗ = Λff - Λfr Λrr⁻¹ Λrf, and their entropy is -½ log |Λₗ| plus a constant (equation 9). Since
/// |Λ| = |Λrr| |Λₗ|, two sparse factorisations give log |Λₗ| without forming the dense Λₗ.
/// </para>
/// </remarks>
internal sealed class FactorGraph(RobotModel robot, Pose2 start)
{
    /// <summary>The standard deviation in metres of each coordinate of a landmark that has not been seen.</summary>
    public const double PriorStandardDeviation = 10;

    // The first point is the start pose. It is held fixed, which fixes the gauge.
    private const int StartPoint = 0;

    // The standard deviation, in metres and radians, of what is known all but exactly.
    private const double NegligibleNoise = 1e-4;

    // A goal that sees fewer known landmarks than this keeps the last position fix before it.
    private const int MinLandmarksWithoutFix = 2 * PositionFix.MinLandmarks;

    private const int LandmarkCoordinates = 2;

    // How many numbers the odometry of a pose and a landmark's measurement take to store.
    private const int NumbersPerOdometry = 12;
    private const int NumbersPerMeasurement = 5;

    private readonly FactorGraphSolver _solver = new();
    private readonly List<Factor> _factors = [];
    private readonly List<BundleObservation> _observations = [];
    private readonly Dictionary<long, int> _pointOfLandmark = [];
    private readonly List<int> _poseOfGoal = [];
    private GoalPose[] _poses = [];
    private Vector3d[] _points = [start.Position.WithZ(start.Heading)];
    private int _measurementCount;
    private BundleInformation<GoalPose>? _information;

    /// <summary>The present estimate of each goal, in the order of the visits.</summary>
    public IReadOnlyList<GoalPose> Goals { get; private set; } = [];

    /// <summary>The number of goals, plus that of the position fixes that were kept.</summary>
    public int PoseCount => _poses.Length;

    /// <summary>The ids of the landmarks in the map.</summary>
    public IReadOnlyCollection<long> Landmarks => _pointOfLandmark.Keys;

    /// <summary>How many numbers it takes to store the graph.</summary>
    public long StoredNumbers =>
        (GoalPose.ParameterCount + NumbersPerOdometry) * _poses.Length
        + LandmarkCoordinates * _pointOfLandmark.Count
        + NumbersPerMeasurement * _measurementCount;

    /// <summary>The whole least-squares problem. Solving it changes the graph's estimates in place.</summary>
    public BundleProblem<GoalPose> Problem =>
        new(_poses, _points, _observations) { IsPointFixed = point => point == StartPoint };

    /// <summary>Whether the estimate explains the measurements as well as their noise allows.</summary>
    public bool IsConsistent => _solver.IsConsistent;

    /// <summary>
    /// The entropy in nats of a Gaussian, from its dimension and the log-determinant of its information.
    /// </summary>
    public static double GaussianEntropy(int dimension, double logDeterminant) =>
        (dimension * Math.Log(Math.Tau * Math.E) - logDeterminant) / 2;

    /// <summary>The entropy in nats of one landmark that has not been seen. Its information is I / σ².</summary>
    public static double PriorEntropy() =>
        GaussianEntropy(LandmarkCoordinates, -2 * LandmarkCoordinates * Math.Log(PriorStandardDeviation));

    public bool HasLandmark(long id) => _pointOfLandmark.ContainsKey(id);

    /// <summary>The index of a landmark among the points of <see cref="Problem"/>.</summary>
    public int PointOf(long landmark) => _pointOfLandmark[landmark];

    public Point2 PositionOf(long landmark)
    {
        var point = _points[PointOf(landmark)];
        return new Point2(point.X, point.Y);
    }

    /// <summary>Adds a goal, and finds the most probable poses and landmarks.</summary>
    /// <param name="guess">The initial estimate of the goal's first look.</param>
    /// <param name="odometry">The odometry since the last look of the goal before, in the frame of that look.</param>
    /// <param name="looks">What the robot sensed as it turned on the spot.</param>
    /// <param name="fix">
    /// The last position fix since the goal before. It becomes a pose of the graph if this goal sees few known
    /// landmarks, since the goal would otherwise hang on the odometry of the whole drive. </param>
    public void AddGoal(Pose2 guess, UncertainPose odometry, IReadOnlyList<Look> looks, PositionFix? fix = null)
    {
        if (fix is not null && Look.LandmarksIn(looks).Count(HasLandmark) < MinLandmarksWithoutFix)
        {
            AddFix(fix);
            odometry = fix.OdometryAfter;
        }

        _poseOfGoal.Add(_poses.Length);
        var turns = new Vector3d(looks[1].Turn, looks[2].Turn, looks[3].Turn);
        AddPose(guess, odometry, new TurnFactor(turns, robot.HeadingNoise));
        for (var look = 0; look < looks.Count; look++)
        {
            foreach (var reading in looks[look].Landmarks)
            {
                AddMeasurement(look, reading, Look.NoiseAt(reading.Range, robot));
            }
        }

        // Each pose has as many residuals of odometry as it has unknowns, so only the landmarks leave any freedom.
        var degreesOfFreedom = LandmarkCoordinates * (_measurementCount - _pointOfLandmark.Count);
        _solver.Solve(Problem, _factors, degreesOfFreedom);
        Goals = _poseOfGoal.ConvertAll(pose => _poses[pose]);
        _information = null;
    }

    /// <summary>
    /// The joint covariance of some landmarks with all else marginalised, with x and y of each in turn.
    /// </summary>
    public Matrix Covariance(IEnumerable<long> landmarks) =>
        Information().Covariance([.. landmarks.Select(PointOf)], LandmarkCoordinates);

    /// <summary>The entropy in nats of the landmarks in the map, with the poses marginalised (equation 9).</summary>
    public double Entropy()
    {
        // With the landmarks held fixed, the information that remains is the poses' block Λrr.
        var fixedPoints = _pointOfLandmark.Values.Append(StartPoint).ToHashSet();
        var poseInformation = new BundleInformation<GoalPose>(Problem with { IsPointFixed = fixedPoints.Contains });

        var marginalLogDeterminant = Information().LogDeterminant - poseInformation.LogDeterminant;
        return GaussianEntropy(LandmarkCoordinates * _pointOfLandmark.Count, marginalLogDeterminant);
    }

    /// <summary>The factorised information Λ, which is kept until the next goal.</summary>
    private BundleInformation<GoalPose> Information()
    {
        _information ??= new BundleInformation<GoalPose>(Problem);
        return _information;
    }

    /// <summary>Adds a fix as a pose that does not turn: its four looks are held to the same heading.</summary>
    private void AddFix(PositionFix fix)
    {
        AddPose(fix.Estimate, fix.OdometryBefore, new TurnFactor(Vector3d.Zero, NegligibleNoise));
        foreach (var reading in fix.Landmarks)
        {
            AddMeasurement(look: 0, reading, robot.ReadingNoiseAt(reading.Range));
        }
    }

    private void AddPose(Pose2 guess, UncertainPose odometry, TurnFactor turnFactor)
    {
        var pose = _poses.Length;
        if (pose == 0)
        {
            var whitener = 1 / NegligibleNoise * Matrix3d.Identity;
            AddFactor(pose, StartPoint, new StepFactor(Look: 0, Step: default, whitener));
        }
        else
        {
            AddOdometry(pose, guess, odometry);
        }

        var headings = new double[GoalPose.Looks];
        headings[0] = guess.Heading;
        for (var look = 1; look < GoalPose.Looks; look++)
        {
            headings[look] = headings[look - 1] + turnFactor.Turns[look - 1];
        }

        _poses = [.. _poses, new GoalPose(guess.Position, headings, _factors)];

        // Every factor needs a point, so one that ignores it takes the fixed one.
        AddFactor(pose, StartPoint, turnFactor);
    }

    /// <summary>
    /// Ties a new pose to the one before, through a new point and with half of the covariance on each side.
    /// </summary>
    private void AddOdometry(int pose, Pose2 guess, UncertainPose odometry)
    {
        var departure = _poses[pose - 1].LastLook;
        var worldFromDeparture = Rotation.Exp(departure.Heading * Vector3d.UnitZ).ToMatrix();
        var covarianceInWorld = worldFromDeparture * odometry.Covariance * worldFromDeparture.Transposed();

        // The floor keeps the covariance invertible where the robot has not moved.
        var floor = NegligibleNoise * NegligibleNoise * Matrix3d.Identity;
        var whitener = StepFactor.WhitenerOf(0.5 * covarianceInWorld + floor);

        var point = AddPoint(guess.Position.WithZ(guess.Heading));
        AddFactor(pose - 1, point, new StepFactor(GoalPose.Looks - 1, odometry.Mean, whitener));
        AddFactor(pose, point, new StepFactor(Look: 0, Step: default, whitener));
    }

    /// <summary>Adds a reading from the newest pose. A new landmark starts where that reading puts it.</summary>
    private void AddMeasurement(int look, LandmarkReading reading, ReadingNoise noise)
    {
        var pose = _poses.Length - 1;
        if (!HasLandmark(reading.Id))
        {
            var position = _poses[pose].PoseOfLook(look) * Point2.Polar(reading.Range, reading.Bearing);
            _pointOfLandmark[reading.Id] = AddPoint(position.WithZ(0));
        }

        AddFactor(pose, PointOf(reading.Id), new LandmarkFactor(look, reading.Range, reading.Bearing, noise));
        _measurementCount++;
    }

    /// <summary>Adds a point, and returns its index.</summary>
    private int AddPoint(Vector3d estimate)
    {
        _points = [.. _points, estimate];
        return _points.Length - 1;
    }

    private void AddFactor(int pose, int point, Factor factor)
    {
        _observations.Add(new BundleObservation(pose, point, U: _factors.Count, V: 0));
        _factors.Add(factor);
    }
}
