using VslamEval.Numerics;

namespace VslamEval.Slam;

/// <summary>Motion-only bundle adjustment of one frame.</summary>
internal static class PoseFit
{
    /// <summary>Twice the three that determine a pose.</summary>
    public const int MinSights = 6;

    private const double RoughGate = 3;
    private const double LeastNoise = 0.1;
    private const double MostNoise = 1;

    /// <summary>From a poor start and among mismatches: a convex loss gets near, and one that gives up on outliers finishes. Those are dropped.</summary>
    public static void Roughly(KeyframeMap map, MapFrame frame)
    {
        var known = frame.Sights.Keys.Where(point => point.HasDepth).ToList();
        var adjustment = (known.Count >= 3 * MinSights ? known : [.. frame.Sights.Keys]).Aggregate(
            new Adjustment(map),
            (all, point) => all.Add(point, isFree: false, [frame])
        );
        adjustment.Solve(_ => true, Options(LossKind.Huber, RoughGate, 6));
        adjustment.Solve(_ => true, Options(LossKind.Cauchy, RoughGate / 2, 8));
        Drop(map, frame, point => point.HasDepth ? RoughGate : double.MaxValue);
    }

    /// <summary>Points that have no depth yet are adjusted too, so that their guess does not pull on the pose. Returns the noise that the frame shows.</summary>
    public static double Closely(KeyframeMap map, MapFrame frame)
    {
        var adjustment = frame.Sights.Keys.Aggregate(new Adjustment(map), (all, point) =>
            all.Add(point, !point.HasDepth, point.HasDepth ? [frame] : point.WorkingKeyframes.Append(frame))
        );
        if (frame.Sights.Keys.Any(point => !point.HasDepth))
        {
            adjustment.Solve(_ => false, Options(LossKind.Squared, 1, 2));
        }

        adjustment.Solve(other => other == frame, Options(LossKind.Cauchy, 3 * map.Noise, 5));

        // The median length of a normal error in two dimensions is 1.18 deviations.
        var errors = frame
            .Sights.Select(entry => entry.Key.Error(map.Camera, frame.WorldFromCamera, entry.Value).Left)
            .Order()
            .ToList();
        var noise = Math.Clamp(errors.ElementAtOrDefault(errors.Count / 2) / 1.18, LeastNoise, MostNoise);
        Drop(map, frame, _ => Math.Max(map.Gate, 5 * noise));
        return noise;
    }

    private static BundleOptions Options(LossKind loss, double scale, int iterations) =>
        new()
        {
            Loss = new(loss, scale),
            MaxIterations = iterations,
            Tolerance = 1e-3,
            Threads = 1,
        };

    private static void Drop(KeyframeMap map, MapFrame frame, Func<MapPoint, double> gate)
    {
        foreach (var (point, sight) in frame.Sights.ToList())
        {
            var (left, right) = point.Error(map.Camera, frame.WorldFromCamera, sight);
            if (!(left < gate(point)))
            {
                frame.Sights.Remove(point);
            }
            else if (!(right < gate(point)))
            {
                frame.Sights[point] = sight with { URight = double.NaN };
            }
        }
    }
}
