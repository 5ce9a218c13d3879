using VslamEval.Numerics;

namespace VslamEval.Studies;

/// <summary>What the robot sensed in one direction at a goal.</summary>
/// <param name="Turn">The odometry since the look before.</param>
/// <param name="Landmarks">Each the mean of <see cref="Readings"/>.</param>
/// <param name="Scan">Across the whole field of view.</param>
internal sealed record Look(double Turn, IReadOnlyList<Reading> Landmarks, Beam[] Scan)
{
    /// <summary>It stands still for a second.</summary>
    public const int Readings = 10;

    public static (double Range, double Bearing) Deviations(Robot robot, double range) =>
        (robot.RangeDeviation(range) / Math.Sqrt(Readings), robot.BearingNoise / Math.Sqrt(Readings));
}

/// <summary>The last pose on a way from which enough known landmarks were in view to place the robot.</summary>
/// <param name="Guess">Of that pose.</param>
/// <param name="Landmarks">Single readings.</param>
/// <param name="Before">The odometry up to it.</param>
/// <param name="After">The odometry from it on.</param>
internal sealed record Fix(Pose2 Guess, IReadOnlyList<Reading> Landmarks, UncertainPose Before, UncertainPose After)
{
    public const int MinLandmarks = 3;
}

/// <summary>
/// SLAM over goal poses and landmarks, on the bundle adjuster. That knows factors between a camera and a point alone, so the odometry
/// between two goals goes through a point of its own: each goal is tied to it with half the covariance, and eliminating it leaves the whole.
/// </summary>
internal sealed class FactorGraph(Robot robot, Pose2 start)
{
    /// <summary>The deviation in metres of a landmark that has not been seen.</summary>
    public const double PriorDeviation = 10;

    private const int StartPoint = 0;
    private const double StartDeviation = 1e-4;

    private readonly List<Factor> _factors = [];
    private readonly List<Sighting> _sightings = [];
    private readonly Dictionary<long, int> _landmarks = [];
    private readonly List<int> _goals = [];
    private GoalPose[] _poses = [];
    private Vector3d[] _points = [start.Position.At(start.Heading)];
    private BundleInformation<GoalPose>? _information;
    private (double ChiSquare, int Freedom) _fit;

    public IReadOnlyList<GoalPose> Goals { get; private set; } = [];

    /// <summary>The goals, and the fixes that were kept.</summary>
    public int Poses => _poses.Length;

    public IReadOnlyCollection<long> Landmarks => _landmarks.Keys;

    /// <summary>The numbers that it keeps: each goal's and each landmark's, five for a measurement, and twelve for a goal's odometry.</summary>
    public long Numbers => (GoalPose.Size + 12) * _poses.Length + 2 * _landmarks.Count + 5 * Measurements;

    /// <summary>The whole least-squares problem. Its start is fixed, which fixes the gauge.</summary>
    public BundleProblem<GoalPose> Problem =>
        new(_poses, _points, _sightings) { IsPointFixed = point => point == StartPoint };

    /// <summary>Whether the estimate explains the measurements as well as their noise allows.</summary>
    public bool IsConsistent { get; private set; } = true;

    private int Measurements => _factors.Count(factor => factor is LandmarkFactor or RelaxedFactor);

    private BundleInformation<GoalPose> Information => _information ??= new(Problem);

    public Point2 this[long landmark] => _points[_landmarks[landmark]] is var (x, y, _) ? new(x, y) : default;

    /// <summary>The entropy in nats of n coordinates whose information has this log-determinant.</summary>
    public static double EntropyOf(int coordinates, double logDeterminant) =>
        (coordinates * Math.Log(Math.Tau * Math.E) - logDeterminant) / 2;

    public bool Has(long landmark) => _landmarks.ContainsKey(landmark);

    public int PointOf(long landmark) => _landmarks[landmark];

    /// <summary>Adds a goal, and finds the most probable poses and landmarks.</summary>
    /// <param name="guess">Of its first look.</param>
    /// <param name="leg">The odometry from the last look of the goal before, in that look's frame.</param>
    /// <param name="looks">Its turn on the spot.</param>
    /// <param name="fix">Is kept as a pose where the goal sees few known landmarks, and would hang on the whole leg's odometry.</param>
    public void Add(Pose2 guess, UncertainPose leg, IReadOnlyList<Look> looks, Fix? fix = null)
    {
        if (
            fix is not null
            && looks.SelectMany(look => look.Landmarks).Select(reading => reading.Id).Distinct().Count(Has)
                < 2 * Fix.MinLandmarks
        )
        {
            AddPose(fix.Guess, fix.Before, new(default, StartDeviation));
            fix.Landmarks.ToList()
                .ForEach(reading => Measure(0, reading, (robot.RangeDeviation(reading.Range), robot.BearingNoise)));
            leg = fix.After;
        }

        _goals.Add(_poses.Length);
        AddPose(guess, leg, new(new(looks[1].Turn, looks[2].Turn, looks[3].Turn), robot.HeadingNoise));
        foreach (var (look, reading) in looks.SelectMany((look, i) => look.Landmarks.Select(reading => (i, reading))))
        {
            Measure(look, reading, Look.Deviations(robot, reading.Range));
        }

        Solve();
        (Goals, _information) = (_goals.ConvertAll(goal => _poses[goal]), null);
    }

    /// <summary>The landmarks' joint covariance with all poses marginalised, x and y of each in turn.</summary>
    public Matrix Covariance(IEnumerable<long> landmarks) => Information.Covariance([.. landmarks.Select(PointOf)], 2);

    /// <summary>Of all landmarks seen, in nats. Their marginal information is a Schur complement, whose determinant is the whole's over that of the poses' block.</summary>
    public double Entropy()
    {
        var fixedPoints = _landmarks.Values.Append(StartPoint).ToHashSet();
        return EntropyOf(
            2 * _landmarks.Count,
            Information.LogDeterminant
                - new BundleInformation<GoalPose>(Problem with { IsPointFixed = fixedPoints.Contains }).LogDeterminant
        );
    }

    /// <summary>A loop that closes after a long drift can crawl, or end in a false minimum. Then the relaxed factors find the way, and stay if the exact ones still do not fit.</summary>
    private void Solve()
    {
        // Each pose has as many residuals of odometry as unknowns.
        var (freedom, guess) = (
            2 * (Measurements - _landmarks.Count),
            (Poses: _poses.ToArray(), Points: _points.ToArray())
        );
        BundleSummary Adjust(bool relaxed, int iterations)
        {
            for (var i = 0; i < _factors.Count; i++)
            {
                _factors[i] = _factors[i] switch
                {
                    LandmarkFactor exact when relaxed => new RelaxedFactor(exact),
                    RelaxedFactor loose when !relaxed => loose.Exact,
                    var other => other,
                };
            }

            return Problem.Solve(
                new()
                {
                    IsBanded = true,
                    FirstDamping = 1e-12,
                    Tolerance = 1e-4,
                    MaxIterations = iterations,
                    Threads = 1,
                }
            );
        }

        var first = Adjust(relaxed: false, 30);
        var chiSquare = 2 * first.FinalCost;
        if (
            !IsConsistent
            || first.Termination == Termination.IterationLimit
            || !(chiSquare - _fit.ChiSquare < 2 * (freedom - _fit.Freedom) + 30)
        )
        {
            (_poses, _points) = guess;
            Adjust(relaxed: true, 300);
            guess = ([.. _poses], [.. _points]);
            chiSquare = 2 * Adjust(relaxed: false, 300).FinalCost;
            if (!(IsConsistent = chiSquare < 1.5 * freedom + 100))
            {
                (_poses, _points) = guess;
                Adjust(relaxed: true, 1);
            }
        }

        _fit = (chiSquare, freedom);
    }

    private void AddPose(Pose2 guess, UncertainPose leg, TurnFactor turns)
    {
        var (pose, heading, (first, second, third)) = (_poses.Length, guess.Heading, turns.Turns);
        if (pose == 0)
        {
            Tie(pose, StartPoint, new StepFactor(0, default, 1 / StartDeviation * Matrix3d.Identity));
        }
        else
        {
            var turn = Rotation.Exp(_poses[^1].Headings[^1] * Vector3d.UnitZ).ToMatrix();
            var whitener = StepFactor.WhitenerOf(
                0.5 * (turn * leg.Covariance * turn.Transposed()) + StartDeviation * StartDeviation * Matrix3d.Identity
            );
            Tie(pose - 1, _points.Length, new StepFactor(GoalPose.Looks - 1, leg.Mean, whitener));
            Tie(pose, _points.Length, new StepFactor(0, default, whitener));
            _points = [.. _points, guess.Position.At(heading)];
        }

        _poses =
        [
            .. _poses,
            new(
                guess.Position,
                [heading, heading + first, heading + first + second, heading + first + second + third],
                _factors
            ),
        ];
        Tie(pose, StartPoint, turns);
    }

    private void Measure(int look, Reading reading, (double Range, double Bearing) deviations)
    {
        if (_landmarks.TryAdd(reading.Id, _points.Length))
        {
            _points = [.. _points, (_poses[^1][look] * Point2.Polar(reading.Range, reading.Bearing)).At(0)];
        }

        Tie(
            _poses.Length - 1,
            _landmarks[reading.Id],
            new LandmarkFactor(look, reading.Range, reading.Bearing, deviations.Range, deviations.Bearing)
        );
    }

    private void Tie(int goal, int point, Factor factor)
    {
        _sightings.Add(new(goal, point, _factors.Count, 0));
        _factors.Add(factor);
    }
}
