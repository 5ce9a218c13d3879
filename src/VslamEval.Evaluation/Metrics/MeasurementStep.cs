using System.Runtime.InteropServices;
using System.Text.Json.Nodes;

namespace VslamEval.Evaluation;

/// <summary>Measured minus ideal, in the left image. Measurements of hidden points are counted and stay in: the system used them.</summary>
internal sealed class MeasurementStep()
    : BuiltInStep(
        "measurements",
        [Log, Sequence, ResultFiles.TrueFeatures, ResultFiles.TrueMeasurements],
        [
            ResultFiles.Measurements,
            ResultFiles.MeasurementsByFrame,
            ResultFiles.MeasurementsByFeature,
            ResultFiles.Figures("measurements"),
        ]
    )
{
    protected override void Run(StepContext context, CancellationToken cancellation)
    {
        var truth = TrueFeatures.Load(context);
        using var log = context.OpenLog().WithoutLandmarks();
        using var rows = new DataFile(
            context.Output(ResultFiles.Measurements),
            "Measured minus ideal in pixels; the measured position; its true velocity in px/s; the viewing angle in degrees; the frames since the feature began.",
            "frame",
            "time",
            "id",
            "du",
            "dv",
            "duRight",
            "occluded",
            "u",
            "v",
            "uRate",
            "vRate",
            "angle",
            "age"
        );
        using var byFrame = new DataFile(
            context.Output(ResultFiles.MeasurementsByFrame),
            "Measurements of each frame, and their error in pixels.",
            "frame",
            "time",
            "count",
            "occluded",
            "mean",
            "rmse"
        );
        using var errors = new Samples(context.ScratchFolder);
        using var disparityErrors = new Samples(context.ScratchFolder);
        var (all, byMotion, byFeature) = (default(Scatter), default(Scatter), new Dictionary<long, Scatter>());
        long withoutTruth = 0,
            unknown = 0,
            behind = 0,
            mismatched = 0;
        foreach (var (frame, ideals) in context.FramesOf(log, cancellation).Zip(IdealMeasurement.ReadFrames(context)))
        {
            var (here, seconds) = (default(Scatter), context.SecondsOf(frame.Index));
            foreach (var (id, pixel, uRight) in frame.Measurements)
            {
                if (ideals.GetValueOrDefault(id) is not { } ideal)
                {
                    (withoutTruth, unknown, behind) = (
                        withoutTruth + 1,
                        unknown + (truth.ById.ContainsKey(id) ? 0 : 1),
                        behind + (ideals.ContainsKey(id) ? 1 : 0)
                    );
                    continue;
                }

                var (du, dv, duRight) = (pixel.U - ideal.Pixel.U, pixel.V - ideal.Pixel.V, uRight - ideal.URight);
                rows.Add(
                    frame.Index,
                    seconds,
                    id,
                    du,
                    dv,
                    duRight ?? double.NaN,
                    ideal.Occluded ? 1 : 0,
                    pixel.U,
                    pixel.V,
                    ideal.Velocity.U,
                    ideal.Velocity.V,
                    ideal.Angle,
                    frame.Index - truth.ById[id]!.Value.Frame
                );
                mismatched += double.Hypot(du, dv) > ResultFiles.MismatchPixels ? 1 : 0;
                if (double.Hypot(ideal.Velocity.U, ideal.Velocity.V) is > 0 and var speed)
                {
                    byMotion.Add(
                        (du * ideal.Velocity.U + dv * ideal.Velocity.V) / speed,
                        (dv * ideal.Velocity.U - du * ideal.Velocity.V) / speed,
                        occluded: false
                    );
                }

                errors.Add(double.Hypot(du, dv));
                all.Add(du, dv, ideal.Occluded);
                here.Add(du, dv, ideal.Occluded);
                CollectionsMarshal.GetValueRefOrAddDefault(byFeature, id, out _).Add(du, dv, ideal.Occluded);
                if (duRight is { } right)
                {
                    disparityErrors.Add(Math.Abs(du - right));
                }
            }

            byFrame.Add(
                frame.Index,
                seconds,
                here.Length.Count,
                here.Occluded,
                here.Length.Count > 0 ? here.Length.Mean : double.NaN,
                here.Length.Rms
            );
        }

        SaveByFeature(context, byFeature);
        JsonObject? Axes(Func<Moments, double> figure) =>
            errors.Count == 0 ? null : new() { ["u"] = figure(all.U), ["v"] = figure(all.V) };
        context.SaveFigures(
            "measurements",
            new()
            {
                ["measurements"] = !truth.Traced
                    ? null
                    : new JsonObject
                    {
                        ["count"] = errors.Count,
                        ["occluded"] = all.Occluded,
                        ["mismatched"] = mismatched,
                        ["withoutTruth"] = withoutTruth,
                        ["behindCamera"] = behind,
                        ["error"] = Statistics.ToJson(errors.Summarise()),
                        ["bias"] = Axes(axis => axis.Mean),
                        ["std"] = Axes(axis => axis.Std),
                        ["stdByMotion"] =
                            byMotion.U.Count == 0
                                ? null
                                : new JsonObject { ["along"] = byMotion.U.Std, ["across"] = byMotion.V.Std },
                        ["disparityError"] = Statistics.ToJson(disparityErrors.Summarise()),
                    },
            }
        );

        if (truth.Traced && unknown > 0)
        {
            context.Warn(
                "unknown-feature",
                $"{unknown} measurements have no <feature> in the log, so they have no truth and are left out. Log the pixel at which each was initialised."
            );
        }

        if (behind > 0)
        {
            context.Warn(
                "behind-camera",
                $"{behind} measurements are of points that lay behind the camera. They are mismatches with no ideal position, and are left out of the error."
            );
        }
    }

    private static void SaveByFeature(StepContext context, Dictionary<long, Scatter> byFeature)
    {
        using var data = new DataFile(
            context.Output(ResultFiles.MeasurementsByFeature),
            "Measurements of each feature, and their error in pixels.",
            "id",
            "count",
            "occluded",
            "mean",
            "rmse",
            "biasU",
            "biasV",
            "stdU",
            "stdV"
        );
        foreach (var (id, scatter) in byFeature.OrderBy(feature => feature.Key))
        {
            data.Add(
                id,
                scatter.Length.Count,
                scatter.Occluded,
                scatter.Length.Mean,
                scatter.Length.Rms,
                scatter.U.Mean,
                scatter.V.Mean,
                scatter.U.Std,
                scatter.V.Std
            );
        }
    }

    private struct Scatter
    {
        public Moments U;
        public Moments V;
        public Moments Length;
        public long Occluded;

        public void Add(double du, double dv, bool occluded)
        {
            U.Add(du);
            V.Add(dv);
            Length.Add(double.Hypot(du, dv));
            Occluded += occluded ? 1 : 0;
        }
    }
}
