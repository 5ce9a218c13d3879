namespace VslamEval.Evaluation.Clocks;

/// <summary>Measures how badly the motion of an estimate agrees with the truth's, under a guess at its clock.</summary>
/// <remarks>
/// <para>
/// Take two estimated poses some steps apart. The distance between them and the angle between their orientations, which
/// are a speed and an angular speed, do not depend on the world frame. So they can be compared with the truth's at the
/// same two times before anything is aligned. Drift, which an alignment would mistake for a wrong time, hardly changes
/// them. The estimate's distances are scaled to the truth's mean, since its unit may be unknown.
/// </para>
/// <para>
/// Distances and angles are taken over short, middling and long stretches, which gives six series, each with its
/// <see cref="SeriesMismatch"/>. Their geometric mean is least where the clock is likeliest, if the noise of each is
/// unknown. So the most precise one weighs most.
/// </para>
/// </remarks>
internal sealed class MotionMismatch
{
    /// <summary>Two motions agree if any of their mismatches is below this.</summary>
    private const double MaxAgreeingMismatch = 0.25;

    /// <summary>A clock must give a truth to this share of the stretches that any clock could.</summary>
    private const double MinOverlap = 0.5;

    // A long stretch spans so many short ones, or a hundredth of the poses if that is more.
    private const int ShortStretchesPerLong = 4;
    private const int LongStretchesPerPath = 100;

    private readonly Association _paths;
    private readonly Stretch[][] _stretchesByLength;

    /// <param name="paths">The truth and the estimate. Their correction is not used.</param>
    /// <param name="stretchCount">About how many stretches of each length are to be compared.</param>
    public MotionMismatch(Association paths, int stretchCount)
    {
        _paths = paths;

        var estimate = paths.Estimate;
        var longSteps = Math.Max(ShortStretchesPerLong * estimate.ShortSteps, estimate.Count / LongStretchesPerPath);
        var middlingSteps = (int)Math.Sqrt(estimate.ShortSteps * longSteps);
        int[] lengths = [estimate.ShortSteps, middlingSteps, longSteps];

        // Where the truth knows only a part of the path, more stretches are needed for as many to lie in it.
        const double LeastKnownShare = 0.1;
        var sampleSize = (int)(stretchCount / Math.Max(LeastKnownShare, KnownShare(paths.Line.Factor)));
        _stretchesByLength = Array.ConvertAll(lengths, steps => SampleStretches(estimate, steps, sampleSize));
        MiddlingSeconds = middlingSteps * estimate.MeanStep;
    }

    /// <summary>How many of the estimate's seconds a middling stretch lasts.</summary>
    public double MiddlingSeconds { get; }

    /// <summary>The geometric mean of the mismatches. It is infinite where the two overlap too little.</summary>
    public double At(ClockLine clock) => Measure(clock).Mean;

    /// <summary>The least of the mismatches. It is infinite where the two overlap too little.</summary>
    public double LeastAt(ClockLine clock) => Measure(clock).Least;

    public bool AgreesAt(ClockLine clock) => LeastAt(clock) < MaxAgreeingMismatch;

    private static Stretch[] SampleStretches(EstimatedPath estimate, int steps, int maxCount) =>
        Array.ConvertAll(estimate.Sample(maxCount, stepsAfter: steps), from => new Stretch(
            estimate.SecondsAt(from),
            estimate.SecondsAt(from + steps),
            Motion.Between(estimate.PoseAt(from), estimate.PoseAt(from + steps))
        ));

    /// <summary>The largest share of the estimate's time for which there can be a truth.</summary>
    private double KnownShare(double factor) =>
        Math.Min(1, _paths.Truth.KnownSeconds / (factor * _paths.Estimate.Duration));

    private (double Mean, double Least) Measure(ClockLine clock)
    {
        var product = 1.0;
        var least = 1.0;
        foreach (var stretches in _stretchesByLength)
        {
            var compared = Compare(stretches, clock);
            var isShortest = stretches == _stretchesByLength[0];
            var neededCount = Math.Max(
                SeriesMismatch.MinCount,
                MinOverlap * KnownShare(clock.Factor) * stretches.Length
            );
            if (isShortest && compared.Count < neededCount)
            {
                return (double.PositiveInfinity, double.PositiveInfinity);
            }

            product *= compared.OfDistances * compared.OfAngles;
            least = Math.Min(least, Math.Min(compared.OfDistances, compared.OfAngles));
        }

        var seriesCount = _stretchesByLength.Length * (_paths.HasOrientations ? 2 : 1);
        return (Math.Pow(product, 1.0 / seriesCount), least);
    }

    private Comparison Compare(Stretch[] stretches, ClockLine clock)
    {
        Span<double> trueDistances = stackalloc double[stretches.Length];
        Span<double> trueAngles = stackalloc double[stretches.Length];
        Span<double> distances = stackalloc double[stretches.Length];
        Span<double> angles = stackalloc double[stretches.Length];
        var count = 0;
        foreach (var stretch in stretches)
        {
            if (TrueMotionOver(stretch, clock) is { } trueMotion)
            {
                trueDistances[count] = trueMotion.Distance;
                trueAngles[count] = trueMotion.Angle;
                distances[count] = stretch.Motion.Distance;
                angles[count] = stretch.Motion.Angle;
                count++;
            }
        }

        return new Comparison(
            count,
            OfDistances: SeriesMismatch.Of(trueDistances[..count], distances[..count], fitsScale: true),
            OfAngles: _paths.HasOrientations
                ? SeriesMismatch.Of(trueAngles[..count], angles[..count], fitsScale: false)
                : 1
        );
    }

    private Motion? TrueMotionOver(Stretch stretch, ClockLine clock)
    {
        var from = _paths.Truth.Interpolate(clock.TrueSecondsAt(stretch.FromSeconds));
        var to = from is null ? null : _paths.Truth.Interpolate(clock.TrueSecondsAt(stretch.ToSeconds));
        return to is null ? null : Motion.Between(from!.Value, to.Value);
    }

    /// <summary>What is left of the motion between two poses where the frames are unknown.</summary>
    private readonly record struct Motion(double Distance, double Angle)
    {
        public static Motion Between(Pose from, Pose to) =>
            new((to.Translation - from.Translation).Length, (from.Rotation.Inverse() * to.Rotation).Angle);
    }

    /// <summary>The estimate's motion between two of its times.</summary>
    private readonly record struct Stretch(double FromSeconds, double ToSeconds, Motion Motion);

    /// <summary>The mismatches of the stretches of one length, and how many of those have a truth.</summary>
    private readonly record struct Comparison(int Count, double OfDistances, double OfAngles);
}
