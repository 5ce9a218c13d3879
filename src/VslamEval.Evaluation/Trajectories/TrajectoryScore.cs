using System.Text.Json.Nodes;

namespace VslamEval.Evaluation;

/// <summary>A moment at which the truth is known, with the estimate for it, if the system had one.</summary>
internal readonly record struct TrajectorySample(int Frame, double Seconds, Pose Truth, Pose? Estimate, int Map);

/// <summary>The errors of a trajectory. Each map has its own world frame, and so its own alignment.</summary>
internal sealed class TrajectoryScore
{
    private const double LowCoverage = 0.9;

    private readonly IReadOnlyList<TrajectorySample> _samples;
    private readonly AlignmentMode _mode;
    private readonly Pose?[] _aligned;
    private readonly List<(int[] Members, TrajectoryAlignment Alignment)> _maps = [];
    private readonly int _mapCount;

    /// <summary>The samples are in order of time.</summary>
    public TrajectoryScore(IReadOnlyList<TrajectorySample> samples, AlignmentMode mode)
    {
        (_samples, _mode, _aligned) = (samples, mode, new Pose?[samples.Count]);
        foreach (var map in Enumerable.Range(0, samples.Count).Where(i => samples[i].Estimate is not null).GroupBy(i => samples[i].Map))
        {
            _mapCount++;
            int[] members = [.. map];
            if (members.Length >= MinPoses)
            {
                var alignment = TrajectoryAlignment.Fit([.. members.Select(i => new PosePair(samples[i].Truth, samples[i].Estimate!.Value))], mode);
                Array.ForEach(members, i => _aligned[i] = alignment.TruthFromEstimate * samples[i].Estimate!.Value);
                _maps.Add((members, alignment));
            }
        }

        Ate = Statistics.Of(Scored.Select(i => Distance(Pair(i))));
        Rotation = Statistics.Of(Scored.Select(i => Degrees(Pair(i))));
    }

    public Statistics? Ate { get; }

    public Statistics? Rotation { get; }

    public int Pairs => _maps.Sum(map => map.Members.Length);

    public double Coverage => (double)Pairs / _samples.Count;

    /// <summary>A fit to fewer poses leaves no error, so a system that reset at every frame would score perfectly.</summary>
    private int MinPoses => _mode switch { AlignmentMode.None => 1, AlignmentMode.Origin => 2, _ => 3 };

    private IEnumerable<int> Scored => Enumerable.Range(0, _samples.Count).Where(i => _aligned[i] is not null);

    private IEnumerable<(int From, int To)> Consecutive => _maps.SelectMany(map => map.Members.Zip(map.Members.Skip(1)));

    public JsonObject ToJson()
    {
        var largest = _maps.Count > 0 ? _maps.MaxBy(map => map.Members.Length).Alignment : null;
        var (gapFrames, gapSeconds) = LongestGap();
        return new()
        {
            ["alignment"] = TrajectoryAlignment.NameOf(_mode),
            ["scale"] = _mode == AlignmentMode.Sim3 && largest?.Shape == PathShape.Motionless ? null : largest?.TruthFromEstimate.Scale,
            ["pairs"] = Pairs,
            ["coverage"] = Coverage,
            ["longestGap"] = gapSeconds,
            ["longestGapFrames"] = gapFrames,
            ["maps"] = _mapCount,
            ["resets"] = Math.Max(0, _mapCount - 1),
            ["pathLength"] = Pairs == 0 ? null : Consecutive.Sum(step => (_samples[step.To].Truth.Translation - _samples[step.From].Truth.Translation).Length),
            ["ate"] = Statistics.ToJson(Ate),
            ["rotation"] = Statistics.ToJson(Rotation),
            ["frobenius"] = Statistics.ToJson(Statistics.Of(Scored.Select(i => Frobenius(Pair(i))))),
            ["rpe"] = new JsonObject
            {
                ["translation"] = Statistics.ToJson(Statistics.Of(Consecutive.Select(step => Distance(Motion(step))))),
                ["rotation"] = Statistics.ToJson(Statistics.Of(Consecutive.Select(step => Degrees(Motion(step))))),
            },
        };
    }

    public IEnumerable<Warning> Warnings()
    {
        if (Pairs == 0)
        {
            yield return new("too-few-poses", _mapCount == 0 ? "There is no pose to score." : $"No map has the {MinPoses} poses that this alignment needs, so there is no trajectory error.");
        }

        if (Coverage < LowCoverage)
        {
            yield return new("low-coverage", FormattableString.Invariant($"Only {Pairs} of {_samples.Count} poses ({100 * Coverage:F1}%) are scored. The errors describe that part alone, and do not compare with a complete run's."));
        }

        if (_mapCount > 1)
        {
            var dropped = _mapCount > _maps.Count ? $" {_mapCount - _maps.Count} of them, with fewer than {MinPoses} poses, count as lost." : "";
            yield return new("resets", $"The poses lie in {_mapCount} maps. Each is aligned on its own, which hides the error between them.{dropped}");
        }

        if (_maps.Exists(map => map.Alignment.Shape == PathShape.Straight))
        {
            yield return new("straight-line", "The path is a straight line, so positions leave the rotation about it open. The orientations settle it.");
        }

        if (_maps.Exists(map => map.Alignment.Shape == PathShape.Motionless))
        {
            yield return new("no-motion", "The true or the estimated camera does not move, so the orientations settle the whole rotation of the alignment.");
            if (_mode == AlignmentMode.Sim3)
            {
                yield return new("scale-unobservable", "Without motion there is no scale to fit. The estimate's units are taken for metres.");
            }
        }

        if (_maps is [(var members, { Shape: PathShape.Thin })] && Rotation!.Rmse > 0.01 && RotationByOrientations(members) is var own && own < Rotation.Rmse / 2)
        {
            yield return new("weak-alignment", FormattableString.Invariant(
                $"The path is nearly a line or a point, so positions fix the alignment's rotation loosely, and most of the rotation error is the alignment's own: fitted by orientations it is {own:G3} degrees. Prefer the RPE, or --align origin."));
        }
    }

    public void Save(string path)
    {
        using var data = new DataFile(
            path,
            $"Trajectory after {TrajectoryAlignment.NameOf(_mode)} alignment, in seconds, metres and degrees. NaN: no pose. The RPE is from the pose before.",
            "frame", "time", "map", "translation", "rotation", "frobenius", "rpeTranslation", "rpeRotation", "trueX", "trueY", "trueZ", "x", "y", "z");
        var before = Consecutive.ToDictionary(step => step.To, step => step.From);
        foreach (var (i, (frame, seconds, truth, _, map)) in _samples.Index())
        {
            PosePair? pair = _aligned[i] is null ? null : Pair(i), motion = before.TryGetValue(i, out var from) ? Motion((from, i)) : null;
            static double Or(PosePair? pair, Func<PosePair, double> measure) => pair is { } known ? measure(known) : double.NaN;
            var (at, estimate) = (truth.Translation, _aligned[i]?.Translation ?? new(double.NaN, double.NaN, double.NaN));
            data.Add(
                frame, seconds, Or(pair, _ => map), Or(pair, Distance), Or(pair, Degrees), Or(pair, Frobenius), Or(motion, Distance), Or(motion, Degrees),
                at.X, at.Y, at.Z, estimate.X, estimate.Y, estimate.Z);
        }
    }

    private static double Distance(PosePair pair) => (pair.Estimate.Translation - pair.Truth.Translation).Length;

    private static double Angle(PosePair pair) => (pair.Truth.Rotation.Inverse() * pair.Estimate.Rotation).Angle;

    private static double Degrees(PosePair pair) => double.RadiansToDegrees(Angle(pair));

    // |R - R'|² = 6 - 2 tr(RᵀR') = 8 sin²(θ/2)
    private static double Frobenius(PosePair pair) => Math.Sqrt(8) * Math.Sin(Angle(pair) / 2);

    private PosePair Pair(int i) => new(_samples[i].Truth, _aligned[i]!.Value);

    private PosePair Motion((int From, int To) step) =>
        new(_samples[step.From].Truth.Inverse() * _samples[step.To].Truth, _aligned[step.From]!.Value.Inverse() * _aligned[step.To]!.Value);

    private double RotationByOrientations(int[] members)
    {
        var turn = new Pose(PointFit.BestRotation(TrajectoryAlignment.Orientations(members.Select(Pair))), default);
        return Statistics.Of(members.Select(Pair).Select(pair => Degrees(pair with { Estimate = turn * pair.Estimate })))!.Rmse;
    }

    /// <summary>The longest run of samples without a pose. Each lasts until the next, and the last as long as the one before it.</summary>
    private (int Frames, double Seconds) LongestGap()
    {
        var (longest, run) = ((Frames: 0, Seconds: 0.0), (Frames: 0, Seconds: 0.0));
        for (var i = 0; i < _samples.Count; i++)
        {
            var next = Math.Min(i + 1, _samples.Count - 1);
            run = _aligned[i] is null ? (run.Frames + 1, run.Seconds + _samples[next].Seconds - _samples[Math.Max(next - 1, 0)].Seconds) : (0, 0);
            longest = (Math.Max(longest.Frames, run.Frames), Math.Max(longest.Seconds, run.Seconds));
        }

        return longest;
    }
}
