using System.Text.Json.Nodes;

namespace VslamEval.Evaluation;

/// <summary>
/// The normalised estimation error squared, δᵀP⁻¹δ, of logged covariances. A fitted alignment would take away part of the very
/// error that P describes, so each map is placed by its first pose. That needs a metric scale.
/// </summary>
internal sealed class ConsistencyStep(PoseCorrection correction)
    : BuiltInStep(
        "consistency",
        [Log, Sequence, ResultFiles.TrueTrajectory, ResultFiles.TrueFeatures],
        [ResultFiles.Nees, ResultFiles.Figures("consistency")]
    )
{
    // The 2.5% and 97.5% quantiles of chi-square with six and with three degrees of freedom.
    private static readonly Bounds PoseBand = new(1.237344, 14.449375);
    private static readonly Bounds LandmarkBand = new(0.215795, 9.348404);

    public override string Settings => correction.ToOptions();

    /// <summary>Null where the covariance is singular, as that of a first pose is.</summary>
    public static double? Nees(ReadOnlySpan<double> error, IReadOnlyList<double> covariance)
    {
        // Cholesky's L, with L⁻¹δ solved along the way.
        var n = error.Length;
        Span<double> factor = stackalloc double[n * n],
            whitened = stackalloc double[n];
        var sum = 0.0;
        for (var i = 0; i < n; i++)
        {
            whitened[i] = error[i];
            for (var j = 0; j <= i; j++)
            {
                var rest = covariance[i * n + j];
                for (var k = 0; k < j; k++)
                {
                    rest -= factor[i * n + k] * factor[j * n + k];
                }

                if (j == i && !(rest > 1e-9 * covariance[i * n + i]))
                {
                    return null;
                }

                factor[i * n + j] = j == i ? Math.Sqrt(rest) : rest / factor[j * n + j];
                whitened[i] = j == i ? whitened[i] / factor[i * n + i] : whitened[i] - factor[i * n + j] * whitened[j];
            }

            sum += whitened[i] * whitened[i];
        }

        return sum < 1e100 ? sum : null;
    }

    protected override void Run(StepContext context, CancellationToken cancellation)
    {
        var (trajectory, features, origins) = (
            new TrueTrajectory(context),
            TrueFeatures.Load(context).ById,
            new Dictionary<int, Pose>()
        );
        using var log = context.OpenLog();
        using var data = new DataFile(
            context.Output(ResultFiles.Nees),
            "NEES of the pose, and the median over the landmarks that the frame logs.",
            "frame",
            "time",
            "pose",
            "landmarks"
        );
        using Tally poses = new(PoseBand, 6, context.ScratchFolder),
            landmarks = new(LandmarkBand, 3, context.ScratchFolder);

        // A covariance stays in the system's own conventions, whatever is done to its poses.
        var applies = log.ScaleWith(context.Camera) == MapScale.Metric && correction == new PoseCorrection();
        foreach (var frame in applies ? context.FramesOf(log, cancellation) : [])
        {
            double? pose = null;
            if (
                frame.WorldFromCamera is { } estimate
                && trajectory[frame.Index] is { } truth
                && !origins.TryAdd(frame.Map, estimate * truth.Inverse())
                && frame.PoseCovariance is { } covariance
            )
            {
                var (t, r) = (estimate.Inverse() * origins[frame.Map] * truth).Log();
                pose = poses.Add(Nees([t.X, t.Y, t.Z, r.X, r.Y, r.Z], covariance));
            }

            double[] here =
            [
                .. frame
                    .Landmarks.Select(landmark =>
                        landmark.Covariance is not null
                        && origins.TryGetValue(frame.Map, out var origin)
                        && features.GetValueOrDefault(landmark.Id) is { } feature
                        && origin * feature.Point - landmark.Position is var (x, y, z)
                            ? landmarks.Add(Nees([x, y, z], landmark.Covariance))
                            : null
                    )
                    .OfType<double>(),
            ];
            if (pose is not null || here.Length > 0)
            {
                data.Add(
                    frame.Index,
                    context.SecondsOf(frame.Index),
                    pose ?? double.NaN,
                    here.Length > 0 ? Medians.InPlace(here) : double.NaN
                );
            }
        }

        context.SaveFigures(
            "consistency",
            new()
            {
                ["nees"] = new JsonObject { ["pose"] = poses.ToJson(), ["landmarks"] = landmarks.ToJson() },
            }
        );
    }

    private sealed class Tally(Bounds band, int freedom, string scratch) : IDisposable
    {
        private readonly Samples _samples = new(scratch);
        private long _inside;

        public double? Add(double? nees)
        {
            if (nees is { } value)
            {
                _samples.Add(value);
                _inside += band.Contains(value) ? 1 : 0;
            }

            return nees;
        }

        public JsonObject? ToJson() =>
            _samples.Summarise() is not { } figures
                ? null
                : new()
                {
                    ["count"] = _samples.Count,
                    ["freedom"] = freedom,
                    ["band"] = new JsonArray(band.Min, band.Max),
                    ["inBand"] = (double)_inside / _samples.Count,
                    ["mean"] = figures.Mean,
                    ["median"] = figures.Median,
                };

        public void Dispose() => _samples.Dispose();
    }
}
