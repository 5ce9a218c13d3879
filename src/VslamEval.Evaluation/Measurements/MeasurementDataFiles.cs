using VslamEval.Evaluation.Truth;
using VslamEval.Steps;

namespace VslamEval.Evaluation.Measurements;

/// <summary>
/// The data files of measurement errors, with a row for each measurement, each frame and each feature.
/// </summary>
internal sealed class MeasurementDataFiles(StepContext context) : IDisposable
{
    private readonly DataFile _measurements = new(
        context.Output(ResultFiles.Measurements),
        "Measured minus ideal in pixels; the measured position; its true velocity in px/s; the viewing angle in "
            + "degrees; the frames since the feature began.",
        columns: ["frame", "time", "id", "du", "dv", "duRight", "occluded", "u", "v", "uRate", "vRate", "angle", "age"]
    );

    private readonly DataFile _frames = new(
        context.Output(ResultFiles.MeasurementsByFrame),
        "Measurements of each frame, and their error in pixels.",
        columns: ["frame", "time", "count", "occluded", "mean", "rmse"]
    );

    private readonly DataFile _features = new(
        context.Output(ResultFiles.MeasurementsByFeature),
        "Measurements of each feature, and their error in pixels.",
        columns: ["id", "count", "occluded", "mean", "rmse", "biasU", "biasV", "stdU", "stdV"]
    );

    /// <summary>Writes one measurement. Its age is the number of frames since its feature was initialised.</summary>
    public void AddMeasurement(
        int frame,
        double seconds,
        Measurement measured,
        IdealMeasurement ideal,
        MeasurementError error,
        int age
    )
    {
        _measurements.Add(
            frame,
            seconds,
            measured.Id,
            error.U,
            error.V,
            error.URight ?? double.NaN,
            ideal.Occluded ? 1 : 0,
            measured.Pixel.U,
            measured.Pixel.V,
            ideal.Velocity.U,
            ideal.Velocity.V,
            ideal.ViewingAngle,
            age
        );
    }

    public void AddFrame(int frame, double seconds, ErrorScatter errors)
    {
        var meanLength = errors.Count > 0 ? errors.Length.Mean : double.NaN;
        _frames.Add(frame, seconds, errors.Count, errors.Occluded, meanLength, errors.Length.RootMeanSquare);
    }

    public void AddFeature(long id, ErrorScatter errors)
    {
        _features.Add(
            id,
            errors.Count,
            errors.Occluded,
            errors.Length.Mean,
            errors.Length.RootMeanSquare,
            errors.U.Mean,
            errors.V.Mean,
            errors.U.StandardDeviation,
            errors.V.StandardDeviation
        );
    }

    public void Dispose()
    {
        _measurements.Dispose();
        _frames.Dispose();
        _features.Dispose();
    }
}
