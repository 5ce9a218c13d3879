using VslamEval.Evaluation.Alignment;
using VslamEval.Files;
using VslamEval.Geometry;
using VslamEval.Trajectories.PoseFiles;
using static System.FormattableString;

namespace VslamEval.Evaluation.Conventions;

/// <summary>Notices where most of the ATE is a matter of scale, and where that scale is a unit of length.</summary>
internal sealed class ScaleCheck
{
    private const string Code = "scale-mismatch";

    // A scale that is off by more than the first factor is reported if it halves the ATE. One that is off by more than
    // the second must leave under a third, since any drift changes the best scale a little.
    private const double GrossFactor = 1.25;
    private const double GainOfGrossScale = 2;
    private const double NoticeableFactor = 1.03;
    private const double GainOfNoticeableScale = 3;

    /// <summary>The noise of fewer poses may look like a scale that is a few percent off.</summary>
    private const int MinPosesForNoticeableScale = 6;

    /// <summary>
    /// A scale must leave an ATE below this share of the path's size. Shrinking an estimate that has diverged to a
    /// point lowers its ATE too, and explains nothing.
    /// </summary>
    private const double MaxAtePerSize = 0.5;

    /// <summary>A unit explains a scale if it leaves that within this factor of 1.</summary>
    private const double UnitTolerance = 1.12;

    // A single camera may have any scale, so there a truth's unit is doubted only if its speed is above the first of
    // these, in metres a second. Above the second, it is doubted whatever the scale.
    private const double SuspiciousSpeed = 15;
    private const double ImplausibleSpeed = 350;

    private readonly PoseSample _sample;
    private readonly Reading _reading;
    private readonly PosePair[] _pairs;
    private readonly FittedErrors _rigid;
    private readonly FittedErrors _scaled;

    /// <param name="sample">The poses, of which there are at least three.</param>
    /// <param name="reading">The options that are given, or that another warning advises.</param>
    public ScaleCheck(PoseSample sample, Reading reading)
    {
        _sample = sample;
        _reading = reading;
        _pairs = sample.Read(reading);
        _rigid = FittedErrors.Of(_pairs, AlignmentMode.Se3);
        _scaled = FittedErrors.Of(_pairs, AlignmentMode.Sim3);
    }

    public double RigidAte => _rigid.Ate;

    public double ScaledAte => _scaled.Ate;

    /// <summary>Whether the scale is too far off for a metric system.</summary>
    public bool IsGross => FactorOf(_scaled.Scale) > GrossFactor;

    /// <summary>Whether the scale is off, and fitting it would remove most of a rigid fit's ATE.</summary>
    public bool ExplainsError
    {
        get
        {
            var leastFactor = _pairs.Length < MinPosesForNoticeableScale ? GrossFactor : NoticeableFactor;
            var isOff = FactorOf(_scaled.Scale) > leastFactor;
            var requiredGain = IsGross ? GainOfGrossScale : GainOfNoticeableScale;
            return isOff && _scaled.Ate < _rigid.Ate / requiredGain && FitsWhenScaled;
        }
    }

    private bool FitsWhenScaled => _scaled.Ate < MaxAtePerSize * PointFit.OfPositions(_pairs).TrueSize;

    private string Condition => _reading == _sample.Given ? "" : " Both figures are with the options above.";

    /// <summary>For a log that says that its scale is unknown, under an alignment that fits none.</summary>
    public Warning UnknownScale(AlignmentMode mode)
    {
        var message =
            $"The log's scale is unknown, and {TrajectoryAlignment.NameOf(mode)} fits none, so its units are taken for "
            + "metres.";
        return new Warning(
            "unknown-scale",
            ExplainsError ? $"{message} With --align sim3 {DescribeGain(_scaled)}" : message
        );
    }

    /// <summary>For an alignment without a scale.</summary>
    public Warning? WrongScale()
    {
        if (!ExplainsError)
        {
            return null;
        }

        var scale = _scaled.Scale;
        var remedy = _sample.Origins.Estimate.IsImported ? "--scale unknown" : "--align sim3";
        var size = IsGross
            ? Invariant($"The estimate fits far better at {scale:G4} times its size")
            : Invariant(
                $"The estimate's scale is {100 * Math.Abs(1 / scale - 1):F1}% too {(scale > 1 ? "small" : "large")}"
            );
        return new Warning(
            Code,
            $"{size}: at the best scale {DescribeGain(_scaled)} For a metric system that is a real error, as from a "
                + $"wrong baseline or depth factor. If the estimate comes from a single camera, use {remedy}."
        );
    }

    /// <summary>For an alignment without a scale: one file is larger than the other by the factor of a unit.</summary>
    public Warning? WrongUnit()
    {
        if (!ExplainsError || OtherUnits().FirstOrDefault(RemovesScale) is not { } reading)
        {
            return null;
        }

        var corrected = FittedErrors.Of(_sample.Read(reading), AlignmentMode.Se3);
        var isOfTruth = reading.Truth != _reading.Truth;
        var unit = (isOfTruth ? reading.Truth : reading.Estimate).LengthUnit ?? LengthUnit.Metre;
        var sizes =
            _scaled.Scale > 1
                ? Invariant($"The truth is {_scaled.Scale:G4} times as large as the estimate.")
                : Invariant($"The estimate is {1 / _scaled.Scale:G4} times as large as the truth.");
        var whose = isOfTruth ? "truth" : "estimate";
        var cause = _sample.Origins.Truth.IsCertain
            ? $"It seems to be in {unit.Word}"
            : $"Either file may be in another unit, and {unit.Word} in the {whose} would fit";
        var change = reading.DescribeChange(_sample.Origins);
        return new Warning(
            Code,
            $"{sizes} {cause}: {change} {DescribeGain(corrected)} If the estimate comes from a single camera, that "
                + "factor may be chance."
        );
    }

    /// <summary>For an alignment without a scale: the two files agree in size, and move too fast for metres.</summary>
    public Warning? WrongUnitOfBoth()
    {
        var origins = _sample.Origins;
        var hasUnit = _reading.Truth.LengthUnit is not null || _reading.Estimate.LengthUnit is not null;
        if (origins.Truth.IsCertain || !origins.HaveTimes || hasUnit || IsGross || !FitsWhenScaled)
        {
            return null;
        }

        var speed = MedianTrueSpeed();
        if (speed <= ImplausibleSpeed)
        {
            return null;
        }

        var reading = new Reading(
            _reading.Truth with
            {
                LengthUnit = LengthUnit.Millimetre,
            },
            _reading.Estimate with
            {
                LengthUnit = LengthUnit.Millimetre,
            }
        );
        var corrected = FittedErrors.Of(_sample.Read(reading), AlignmentMode.Se3);
        return new Warning(
            Code,
            Invariant($"The truth moves {speed:F0} m a second. Both files may be in millimetres, and then so are the ")
                + $"errors: {reading.DescribeChange(origins)} {DescribeGain(corrected)}"
        );
    }

    /// <summary>For an alignment with a scale, which hides the estimate's unit, and keeps the truth's.</summary>
    public Warning? WrongUnitOfTruth()
    {
        var speed = _sample.Origins.Truth.IsCertain ? 0 : MedianTrueSpeed();
        if (speed <= SuspiciousSpeed || !FitsWhenScaled)
        {
            return null;
        }

        var reading = OtherUnits().FirstOrDefault(other => other.Truth != _reading.Truth && RemovesScale(other));
        if (
            reading is null
            && speed > ImplausibleSpeed
            && _sample.Origins.HaveTimes
            && _reading.Truth.LengthUnit is null
        )
        {
            reading = _reading with { Truth = _reading.Truth with { LengthUnit = LengthUnit.Millimetre } };
        }

        if (reading is null)
        {
            return null;
        }

        var corrected = FittedErrors.Of(_sample.Read(reading), AlignmentMode.Sim3);
        var unit = reading.Truth.LengthUnit ?? LengthUnit.Metre;
        var period = _sample.Origins.HaveTimes ? "a second" : "a row";
        return new Warning(
            Code,
            Invariant(
                $"The truth moves {speed:F0} m {period}, and is {_scaled.Scale:G4} times as large as the estimate. "
            )
                + $"It may be in {unit.Word}, and then so are the errors: {reading.DescribeChange(_sample.Origins)} "
                + Invariant($"the ATE is {corrected.Ate:G3} m{_sample.Remark}.")
        );
    }

    /// <summary>How far a scale is from 1, in either direction.</summary>
    private static double FactorOf(double scale) => Math.Max(scale, 1 / scale);

    /// <summary>The readings with another of the usual units in one file. No unit at all comes first.</summary>
    private IEnumerable<Reading> OtherUnits()
    {
        foreach (var unit in (LengthUnit?[])[null, LengthUnit.Millimetre, LengthUnit.Centimetre])
        {
            yield return _reading with
            {
                Estimate = _reading.Estimate with { LengthUnit = unit },
            };
            if (!_sample.Origins.Truth.IsCertain)
            {
                yield return _reading with
                {
                    Truth = _reading.Truth with { LengthUnit = unit },
                };
            }
        }
    }

    private bool RemovesScale(Reading other)
    {
        static double Ratio(PoseCorrection after, PoseCorrection before) =>
            (after.LengthUnit?.Metres ?? 1) / (before.LengthUnit?.Metres ?? 1);

        var scale = _scaled.Scale * Ratio(other.Truth, _reading.Truth) / Ratio(other.Estimate, _reading.Estimate);
        return other != _reading && FactorOf(scale) < UnitTolerance;
    }

    private double MedianTrueSpeed()
    {
        var speeds = new double[_pairs.Length - 1];
        for (var i = 0; i < speeds.Length; i++)
        {
            var step = _pairs[i + 1].Truth.Translation - _pairs[i].Truth.Translation;
            speeds[i] = step.Length / (_sample.SecondsAt(i + 1) - _sample.SecondsAt(i));
        }

        return Medians.InPlace(speeds);
    }

    /// <summary>Three digits, and no exponent for the thousands that a file in millimetres gives.</summary>
    private static string Metres(double metres) =>
        metres < 100 ? Invariant($"{metres:G3} m") : Invariant($"{metres:F0} m");

    private string DescribeGain(FittedErrors corrected) =>
        $"the ATE falls from {Metres(_rigid.Ate)} after se3 to {Metres(corrected.Ate)}{_sample.Remark}.{Condition}";
}
