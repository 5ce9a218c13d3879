using System.Runtime.InteropServices;
using VslamEval.Evaluation.Statistics;
using VslamEval.Evaluation.Truth;
using VslamEval.Results.Summaries;
using VslamEval.Steps;

namespace VslamEval.Evaluation.Measurements;

/// <summary>
/// Gathers the errors of all measurements of a log. Its memory grows with the number of features, but not with the
/// number of measurements.
/// </summary>
internal sealed class MeasurementTally(string scratchFolder) : IDisposable
{
    private readonly Samples _lengths = new(scratchFolder);
    private readonly Samples _disparityErrors = new(scratchFolder);
    private readonly Dictionary<long, ErrorScatter> _byFeature = [];
    private ErrorScatter _all;
    private Moments _alongMotion;
    private Moments _acrossMotion;
    private long _mismatched;
    private long _withoutTruth;

    public IReadOnlyDictionary<long, ErrorScatter> ByFeature => _byFeature;

    /// <summary>How many measurements name a feature that the log never initialises.</summary>
    public long OfUnknownFeatures { get; private set; }

    /// <summary>How many measurements are of a point behind the camera, or beyond its lens's fold.</summary>
    public long BehindCamera { get; private set; }

    /// <summary>How many stereo measurements have an ideal in the left image alone.</summary>
    public long WithoutRightIdeal { get; private set; }

    public void Add(Measurement measured, MeasurementError error, IdealMeasurement ideal)
    {
        _lengths.Add(error.Length);
        _all.Add(error, ideal.Occluded);
        ref var ofFeature = ref CollectionsMarshal.GetValueRefOrAddDefault(_byFeature, measured.Id, out _);
        ofFeature.Add(error, ideal.Occluded);
        AddRelativeToMotion(error, ideal.Velocity);

        if (error.Length > ResultFiles.MismatchPixels)
        {
            _mismatched++;
        }

        // The disparity is u - uRight, so its error is the difference of their errors.
        if (error.URight is { } rightError)
        {
            _disparityErrors.Add(Math.Abs(error.U - rightError));
        }
        else if (measured.URight is not null)
        {
            WithoutRightIdeal++;
        }
    }

    /// <summary>
    /// Counts a measurement that has no ideal. If neither reason holds, its feature's ray hit nothing.
    /// </summary>
    public void AddWithoutTruth(bool isOfUnknownFeature, bool isBehindCamera)
    {
        _withoutTruth++;
        if (isOfUnknownFeature)
        {
            OfUnknownFeatures++;
        }

        if (isBehindCamera)
        {
            BehindCamera++;
        }
    }

    public MeasurementMetrics ToMetrics()
    {
        var hasErrors = _all.Count > 0;
        var hasMotion = _alongMotion.Count > 0;
        return new MeasurementMetrics
        {
            Count = _all.Count,
            Occluded = _all.Occluded,
            Mismatched = _mismatched,
            WithoutTruth = _withoutTruth,
            BehindCamera = BehindCamera,
            Error = _lengths.Summarise(),
            Bias = hasErrors ? new ByImageAxis(_all.U.Mean, _all.V.Mean) : null,
            Std = hasErrors ? new ByImageAxis(_all.U.StandardDeviation, _all.V.StandardDeviation) : null,
            StdByMotion = hasMotion
                ? new ByImageMotion(_alongMotion.StandardDeviation, _acrossMotion.StandardDeviation)
                : null,
            DisparityError = _disparityErrors.Summarise(),
        };
    }

    public void Dispose()
    {
        _lengths.Dispose();
        _disparityErrors.Dispose();
    }

    /// <summary>
    /// Motion blur spreads the errors along a point's motion over the image, and much less across it.
    /// </summary>
    private void AddRelativeToMotion(MeasurementError error, Pixel velocity)
    {
        var speed = double.Hypot(velocity.U, velocity.V);
        if (speed > 0)
        {
            _alongMotion.Add((error.U * velocity.U + error.V * velocity.V) / speed);
            _acrossMotion.Add((error.V * velocity.U - error.U * velocity.V) / speed);
        }
    }
}
