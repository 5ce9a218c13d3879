using VslamEval.Files;

namespace VslamEval.Evaluation.Clocks;

/// <summary>A difference between two clocks that explains an estimate's error.</summary>
/// <param name="Given">How the poses are associated now.</param>
/// <param name="Corrected">How they should be.</param>
/// <param name="Trial">The errors under both. Null where the given clock pairs too few poses to have any.</param>
internal sealed record ClockFault(Association Given, Association Corrected, ClockTrial? Trial)
{
    public const string OffsetCode = "clock-offset";
    public const string RateCode = "clock-rate";
    public const string ShiftCode = "frame-shift";
    public const string FrameNumbersCode = "frame-numbers";

    /// <summary>
    /// An offset alone is no remedy if fewer poses than this share of those that could then meet a stamp.
    /// </summary>
    private const double MinMeetingShare = 0.8;

    public string Code
    {
        get
        {
            if (Corrected.Correction.Factor != Given.Correction.Factor)
            {
                return RateCode;
            }

            return Given.CountsFrames ? ShiftCode : OffsetCode;
        }
    }

    /// <summary>Whether a warning is about the clocks, and so explains whatever else looks wrong.</summary>
    public static bool IsReportedBy(Warning warning) =>
        warning.Code is OffsetCode or RateCode or ShiftCode or FrameNumbersCode;

    /// <summary>
    /// Whether the stamps of the estimate fall between the truth's, so that matching would miss many.
    /// </summary>
    public static bool DoStampsMiss(Association association)
    {
        var estimatedPeriod = association.Estimate.Timeline.Period * association.Line.Factor;
        var matchableShare = Math.Min(1, estimatedPeriod / association.Truth.Timeline.Period);
        var expectedShare = matchableShare * association.OverlapShare();
        return !association.Interpolates
            && association.ShareWithin(association.Tolerance) < MinMeetingShare * expectedShare;
    }

    /// <summary>Names the fault, the options that mend it, and what they gain.</summary>
    /// <param name="betweenStamps">The option that pairs stamps which fall between the truth's.</param>
    public string Describe(string betweenStamps)
    {
        var options = Corrected.Correction.ToOptions(Given.Correction, Given.CountsFrames);
        if (DoStampsMiss(Corrected))
        {
            options += $" {betweenStamps}";
        }

        return $"{DescribeCause()}: with {options} {Trial?.DescribeGain() ?? "its motion agrees with the truth's"}.";
    }

    private string DescribeCause()
    {
        if (Code == RateCode)
        {
            return Given.CountsFrames
                ? "The estimate seems to count its frames at another rate than the truth"
                : "The estimate's clock seems to run at another rate than the truth's, as with a wrong frame rate";
        }

        var change = Corrected.Correction.Offset - Given.Correction.Offset;
        var amount = ClockCorrection.Format(Math.Abs(change));
        if (Code == ShiftCode)
        {
            var frames = Math.Abs(change) == 1 ? "a frame" : $"{amount} frames";
            return $"The estimate's poses seem to come {frames} {(change < 0 ? "late" : "early")}";
        }

        return $"The estimate's clock seems to be {amount} s {(change < 0 ? "ahead of" : "behind")} the truth's";
    }
}
