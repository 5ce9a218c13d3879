using System.Text.Json.Nodes;

namespace VslamEval.Evaluation;

/// <summary>A moment at which the truth is known, with the estimate for it, if the system had one.</summary>
internal readonly record struct TrajectorySample(int Frame, double Seconds, Pose Truth, Pose? Estimate, int Map);

/// <summary>The errors of a trajectory. Each map has its own world frame, and so its own alignment.</summary>
internal sealed class TrajectoryScore
{
    private const double LowCoverage = 0.8;

    private readonly IReadOnlyList<TrajectorySample> _samples;
    private readonly AlignmentMode _mode;
    private readonly Pose?[] _aligned;
    private readonly List<(int[] Members, TrajectoryAlignment Alignment)> _maps = [];
    private readonly List<(int From, int To)> _relative;
    private readonly double[] _distances;
    private readonly int _mapCount;
    private readonly bool _showsGaps;

    /// <param name="samples">In order of time.</param>
    /// <param name="protocol">With its alignment settled.</param>
    /// <param name="coverage">Where not every sample is a frame that should have a pose: the coverage, given the maps that are scored.</param>
    public TrajectoryScore(
        IReadOnlyList<TrajectorySample> samples,
        Protocol protocol,
        Func<IReadOnlySet<int>, Coverage>? coverage = null
    )
    {
        (_samples, _mode, _aligned, _showsGaps) = (
            samples,
            protocol.Alignment!.Value,
            new Pose?[samples.Count],
            coverage is null
        );
        foreach (
            var map in Enumerable
                .Range(0, samples.Count)
                .Where(i => samples[i].Estimate is not null)
                .GroupBy(i => samples[i].Map)
        )
        {
            _mapCount++;
            int[] members = [.. map];
            if (members.Length >= MinPoses)
            {
                var alignment = TrajectoryAlignment.Fit(
                    [.. members.Take(protocol.AlignFirst ?? int.MaxValue).Select(AsGiven)],
                    _mode
                );
                Array.ForEach(members, i => _aligned[i] = alignment.TruthFromEstimate * samples[i].Estimate!.Value);
                _maps.Add((members, alignment));
            }
        }

        _distances = RelativePairs.Distances(samples);
        _relative = [.. _maps.SelectMany(map => RelativePairs.Of(samples, _distances, map.Members, protocol.Rpe))];
        Coverage = coverage?.Invoke(_maps.Select(map => samples[map.Members[0]].Map).ToHashSet())
            ?? Coverage.Of(
                [.. samples.Select(sample => sample.Seconds)],
                [.. _aligned.Select(pose => pose is not null)]
            );
        Ate = Statistics.Of(Scored.Select(i => Distance(Pair(i))));
        Rotation = Statistics.Of(Scored.Select(i => Degrees(Pair(i))));
    }

    public Statistics? Ate { get; }

    public Statistics? Rotation { get; }

    public int Pairs => _maps.Sum(map => map.Members.Length);

    public Coverage Coverage { get; }

    /// <summary>Its poses as they were given.</summary>
    public IReadOnlyList<PosePair> LargestMap =>
        [.. (_maps.Count > 0 ? _maps.MaxBy(map => map.Members.Length).Members : []).Select(AsGiven)];

    /// <summary>A fit to fewer poses leaves no error, so a system that reset at every frame would score perfectly.</summary>
    private int MinPoses =>
        _mode switch
        {
            AlignmentMode.None => 1,
            AlignmentMode.Origin => 2,
            _ => 3,
        };

    private IEnumerable<int> Scored => Enumerable.Range(0, _samples.Count).Where(i => _aligned[i] is not null);

    private IEnumerable<(int From, int To)> Consecutive =>
        _maps.SelectMany(map => map.Members.Zip(map.Members.Skip(1)));

    public JsonObject ToJson()
    {
        var largest = _maps.Count > 0 ? _maps.MaxBy(map => map.Members.Length).Alignment : null;
        var motions = _relative.ConvertAll(step =>
            Motion(step) is var motion ? (Distance: Distance(motion), Degrees: Degrees(motion)) : default
        );
        var segments = _maps
            .SelectMany(map => RelativePairs.Segments(_distances, map.Members))
            .Select(segment => (Motion: Motion((segment.From, segment.To)), segment.Length))
            .Select(segment =>
                (Share: Distance(segment.Motion) / segment.Length, Turn: Degrees(segment.Motion) / segment.Length)
            )
            .ToList();
        return new()
        {
            ["alignment"] = TrajectoryAlignment.NameOf(_mode),
            ["scale"] =
                _mode == AlignmentMode.Sim3 && largest?.Shape == PathShape.Motionless
                    ? null
                    : largest?.TruthFromEstimate.Scale,
            ["pairs"] = Pairs,
            ["coverage"] = Coverage.Share,
            ["longestGap"] = Coverage.GapSeconds,
            ["longestGapFrames"] = Coverage.GapFrames,
            ["maps"] = _mapCount,
            ["resets"] = Math.Max(0, _mapCount - 1),
            ["pathLength"] =
                Pairs == 0
                    ? null
                    : Consecutive.Sum(step =>
                        (_samples[step.To].Truth.Translation - _samples[step.From].Truth.Translation).Length
                    ),
            ["ate"] = Statistics.ToJson(Ate),
            ["rotation"] = Statistics.ToJson(Rotation),
            ["frobenius"] = Statistics.ToJson(Statistics.Of(Scored.Select(i => Frobenius(Pair(i))))),
            ["rpe"] = new JsonObject
            {
                ["pairs"] = motions.Count,
                ["translation"] = Statistics.ToJson(Statistics.Of(motions.Select(motion => motion.Distance))),
                ["rotation"] = Statistics.ToJson(Statistics.Of(motions.Select(motion => motion.Degrees))),
            },
            ["kitti"] =
                segments.Count == 0
                    ? null
                    : new JsonObject
                    {
                        ["segments"] = segments.Count,
                        ["translationPercent"] = 100 * segments.Average(segment => segment.Share),
                        ["rotationDegreesPerMetre"] = segments.Average(segment => segment.Turn),
                    },
        };
    }

    /// <param name="scale">What the estimate says of its scale, if anything.</param>
    /// <param name="convention">What <see cref="ConventionCheck"/> found, which would explain a weak alignment or a wrong scale.</param>
    public IEnumerable<Warning> Warnings(MapScale? scale = null, Warning? convention = null)
    {
        if (convention is not null)
        {
            yield return convention;
        }

        if (scale == MapScale.Unknown && _mode != AlignmentMode.Sim3)
        {
            yield return new(
                "unknown-scale",
                $"The log's scale is unknown, and {TrajectoryAlignment.NameOf(_mode)} fits none, so its units are taken for metres. Use --align sim3."
            );
        }
        else if (
            convention is null
            && _mode != AlignmentMode.Sim3
            && LargestMap is { Count: >= 3 } pairs
            && TrajectoryAlignment.Fit(pairs, AlignmentMode.Sim3).TruthFromEstimate is { Scale: < 0.8 or > 1.25 } fit
            && Statistics.Of(pairs.Select(pair => Distance(pair with { Estimate = fit * pair.Estimate })))!.Rmse
                < Ate!.Rmse / 2
        )
        {
            yield return new(
                "scale-mismatch",
                FormattableString.Invariant(
                    $"The estimate fits far better at {fit.Scale:G4} times its size. If it comes from a single camera or is not in metres, use --align sim3."
                )
            );
        }

        if (
            Consecutive.Count(step =>
                _samples[step.To].Estimate == _samples[step.From].Estimate
                && _distances[step.To] - _distances[step.From] > 1e-4
            )
                is var frozen
            && frozen >= Math.Max(5, Pairs / 20)
        )
        {
            yield return new(
                "frozen-poses",
                $"{frozen} poses repeat the one before exactly while the camera moves. If the system was lost there, they should be left out: as it is, they count as tracked."
            );
        }

        if (Pairs > 1 && _relative.Count == 0)
        {
            yield return new(
                "no-rpe-pairs",
                "No two poses lie the step of --rpe apart, to within a tenth of it, so there is no RPE."
            );
        }

        if (Pairs == 0)
        {
            yield return new(
                "too-few-poses",
                _mapCount == 0
                    ? "There is no pose to score."
                    : $"No map has the {MinPoses} poses that this alignment needs, so there is no trajectory error."
            );
        }

        if (Coverage.Share < LowCoverage)
        {
            yield return new(
                "low-coverage",
                FormattableString.Invariant(
                    $"The {Pairs} scored poses cover only {100 * Coverage.Share:F1}% of the truth. The errors describe that part alone, and do not compare with a complete run's."
                )
            );
        }

        if (_mapCount > 1)
        {
            var dropped =
                _mapCount > _maps.Count
                    ? $" {_mapCount - _maps.Count} of them, with fewer than {MinPoses} poses, count as lost."
                    : "";
            yield return new(
                "resets",
                $"The poses lie in {_mapCount} maps. Each is aligned on its own, which hides the error between them.{dropped}"
            );
        }

        if (_maps.Exists(map => map.Alignment.Shape == PathShape.Straight))
        {
            yield return new(
                "straight-line",
                "The path is a straight line, so positions leave the rotation about it open. The orientations settle it."
            );
        }

        if (_maps.Exists(map => map.Alignment.Shape == PathShape.Motionless))
        {
            yield return new(
                "no-motion",
                "The true or the estimated camera does not move, so the orientations settle the whole rotation of the alignment."
            );
            if (_mode == AlignmentMode.Sim3)
            {
                yield return new(
                    "scale-unobservable",
                    "Without motion there is no scale to fit. The estimate's units are taken for metres."
                );
            }
        }

        if (
            convention is null
            && _maps is [(var members, { Shape: PathShape.Thin })]
            && Rotation!.Rmse > 0.01
            && RotationByOrientations(members) is var own
            && own < Rotation.Rmse / 2
        )
        {
            yield return new(
                "weak-alignment",
                FormattableString.Invariant(
                    $"The path is nearly a line or a point, so positions fix the alignment's rotation loosely, and most of the rotation error is the alignment's own: fitted by orientations it is {own:G3} degrees. Prefer the RPE, or --align origin."
                )
            );
        }
    }

    public void Save(string path)
    {
        using var data = new DataFile(
            path,
            $"Trajectory after {TrajectoryAlignment.NameOf(_mode)} alignment, in seconds, metres and degrees. NaN: no pose. The RPE is of the step that ends here.",
            "frame",
            "time",
            "map",
            "translation",
            "rotation",
            "frobenius",
            "rpeTranslation",
            "rpeRotation",
            "trueX",
            "trueY",
            "trueZ",
            "x",
            "y",
            "z"
        );
        var before = _relative.DistinctBy(step => step.To).ToDictionary(step => step.To, step => step.From);
        foreach (
            var (i, (frame, seconds, truth, _, map)) in _samples
                .Index()
                .Where(entry => _showsGaps || _aligned[entry.Index] is not null || StartsGap(entry.Index))
        )
        {
            PosePair? pair = _aligned[i] is null ? null : Pair(i),
                motion = before.TryGetValue(i, out var from) ? Motion((from, i)) : null;
            static double Or(PosePair? pair, Func<PosePair, double> measure) =>
                pair is { } known ? measure(known) : double.NaN;
            var (at, estimate) = (
                truth.Translation,
                _aligned[i]?.Translation ?? new(double.NaN, double.NaN, double.NaN)
            );
            data.Add(
                frame,
                seconds,
                Or(pair, _ => map),
                Or(pair, Distance),
                Or(pair, Degrees),
                Or(pair, Frobenius),
                Or(motion, Distance),
                Or(motion, Degrees),
                at.X,
                at.Y,
                at.Z,
                estimate.X,
                estimate.Y,
                estimate.Z
            );
        }
    }

    private static double Distance(PosePair pair) => (pair.Estimate.Translation - pair.Truth.Translation).Length;

    private static double Angle(PosePair pair) => (pair.Truth.Rotation.Inverse() * pair.Estimate.Rotation).Angle;

    private static double Degrees(PosePair pair) => double.RadiansToDegrees(Angle(pair));

    // |R - R'|² = 6 - 2 tr(RᵀR') = 8 sin²(θ/2)
    private static double Frobenius(PosePair pair) => Math.Sqrt(8) * Math.Sin(Angle(pair) / 2);

    private PosePair Pair(int i) => new(_samples[i].Truth, _aligned[i]!.Value);

    private PosePair Motion((int From, int To) step) =>
        new(
            _samples[step.From].Truth.Inverse() * _samples[step.To].Truth,
            _aligned[step.From]!.Value.Inverse() * _aligned[step.To]!.Value
        );

    private double RotationByOrientations(int[] members)
    {
        var turn = new Pose(PointFit.BestRotation(TrajectoryAlignment.Orientations(members.Select(Pair))), default);
        return Statistics
            .Of(members.Select(Pair).Select(pair => Degrees(pair with { Estimate = turn * pair.Estimate })))!
            .Rmse;
    }

    // Between the poses of a slower estimate the truth has rows of its own, which are no gaps.
    private bool StartsGap(int i) =>
        i > 0
        && _aligned[i - 1] is not null
        && Coverage.GapSeconds > 0
        && Enumerable
            .Range(i, _samples.Count - i)
            .TakeWhile(next => _aligned[next] is null)
            .Any(next => _samples[next].Seconds - _samples[i].Seconds > 1);

    private PosePair AsGiven(int i) => new(_samples[i].Truth, _samples[i].Estimate!.Value);
}
