namespace VslamEval.Tests.Evaluation;

/// <summary>Paths that are known at any time, and estimates of them with noise and drift.</summary>
internal static class MadeMotion
{
    /// <summary>A camera that is waved about: each coordinate is a sum of three slow oscillations.</summary>
    public static Func<double, Pose> Handheld(Random random)
    {
        var position = Oscillations(random, amplitude: 0.6);
        var rotation = Oscillations(random, amplitude: 0.3);
        return seconds => new Pose(Rotation.Exp(rotation(seconds)), position(seconds));
    }

    /// <summary>A car on a winding road, whose speed changes by a little around 8 m/s.</summary>
    public static Func<double, Pose> Drive(Random random)
    {
        var wander = Oscillations(random, amplitude: 1);
        Vector3d PositionAt(double seconds) =>
            new(8 * seconds + 3 * wander(seconds / 4).X, 6 * wander(seconds / 4).Y, 0.2 * wander(seconds / 4).Z);

        return seconds =>
        {
            var ahead = PositionAt(seconds + 0.01) - PositionAt(seconds - 0.01);
            return new Pose(Rotation.Exp(Math.Atan2(ahead.Y, ahead.X) * Vector3d.UnitZ), PositionAt(seconds));
        };
    }

    /// <summary>A circle of 2 m at constant speed, on which a later time is the same as a turned world.</summary>
    public static Pose Circle(double seconds)
    {
        var turn = Rotation.Exp(0.5 * seconds * Vector3d.UnitZ);
        return new Pose(turn, turn * new Vector3d(2, 0, 0));
    }

    /// <summary>An estimate of some poses in a world frame of its own.</summary>
    /// <param name="truth">The true poses, in order.</param>
    /// <param name="noise">That of each pose, in metres and radians.</param>
    /// <param name="drift">
    /// The error of each step as a share of its length. It is partly a bias, partly random, and partly one of scale.
    /// </param>
    /// <param name="random">The source of all three.</param>
    public static Pose[] Estimate(IReadOnlyList<Pose> truth, double noise, double drift, Random random)
    {
        var bias = random.Pose(1).Log();
        var scaleDrift = drift * (2 * random.NextDouble() - 1) * 5 / truth.Count;
        var drifted = random.Pose();
        var estimate = new Pose[truth.Count];
        for (var i = 0; i < truth.Count; i++)
        {
            var step = truth[Math.Max(0, i - 1)].Inverse() * truth[i];
            var size = drift * step.Translation.Length;
            var scaled = step with { Translation = (1 + i * scaleDrift) * step.Translation };
            drifted *= scaled * Pose.Exp(size * bias.Translation, size * bias.Rotation / 10) * random.Pose(size / 4);
            estimate[i] = drifted * random.Pose(noise);
        }

        return estimate;
    }

    /// <summary>The text of a TUM file.</summary>
    public static string TumText(IEnumerable<Pose> poses, Func<int, decimal> stampOf) =>
        string.Concat(poses.Select((pose, i) => $"{stampOf(i)} {NumbersOf(pose)}\n"));

    private static string NumbersOf(Pose pose)
    {
        var (q, position) = pose;
        return $"{position.X:F8} {position.Y:F8} {position.Z:F8} {q.X:F8} {q.Y:F8} {q.Z:F8} {q.W:F8}";
    }

    private static Func<double, Vector3d> Oscillations(Random random, double amplitude)
    {
        Func<double, double> Coordinate()
        {
            double[] rates = [.. Enumerable.Range(0, 3).Select(_ => 0.2 + 1.8 * random.NextDouble())];
            double[] phases = [.. rates.Select(_ => Math.Tau * random.NextDouble())];
            return seconds => amplitude * rates.Zip(phases, (rate, phase) => Math.Sin(rate * seconds + phase)).Sum();
        }

        var x = Coordinate();
        var y = Coordinate();
        var z = Coordinate();
        return seconds => new Vector3d(x(seconds), y(seconds), z(seconds));
    }
}
