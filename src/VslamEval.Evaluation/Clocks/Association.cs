namespace VslamEval.Evaluation.Clocks;

/// <summary>One way of telling which true pose belongs to which estimated one.</summary>
/// <param name="Truth">The truth on its own clock.</param>
/// <param name="Estimate">The estimate on its own clock.</param>
/// <param name="HasOrientations">Whether both have orientations.</param>
internal sealed record Association(TruePath Truth, EstimatedPath Estimate, bool HasOrientations)
{
    /// <summary>How far a frame's number may be from a whole one. It allows for a factor with few digits.</summary>
    public const double FrameTolerance = 0.01;

    /// <summary>The poses that are looked at to tell how many have a partner.</summary>
    private const int SampleSize = 200;

    /// <summary>Whether the times of both are frame numbers, with a second for each frame.</summary>
    public bool CountsFrames { get; init; }

    public ClockCorrection Correction { get; init; } = new();

    /// <summary>How many seconds two matched times may differ by.</summary>
    public double Tolerance { get; init; } = FrameTolerance;

    /// <summary>Whether the truth is taken at the estimate's own times, even where a true pose is near.</summary>
    public bool Interpolates { get; init; }

    public ClockLine Line => new((double)(Correction.Offset + OriginsApart), (double)Correction.Factor);

    /// <summary>The seconds by which the estimate's first time lies after the truth's, without correction.</summary>
    private decimal OriginsApart => Estimate.Origin.ExactSeconds - Truth.Origin.ExactSeconds;

    /// <summary>The same two paths, with the estimate's first time at so many of the truth's seconds.</summary>
    public Association StartingAt(decimal start, decimal factor) =>
        this with
        {
            Correction = new ClockCorrection(start - OriginsApart, factor),
        };

    public Association Along(ClockLine line) => StartingAt((decimal)line.Start, (decimal)line.Factor);

    public Association WithOffset(decimal offset) => this with { Correction = Correction with { Offset = offset } };

    /// <summary>
    /// The truth for an estimated pose: its partner, or else what interpolation gives. So a clock can be judged even
    /// where its stamps fall between the truth's.
    /// </summary>
    public Pose? TruthOf(int pose)
    {
        var seconds = Line.TrueSecondsAt(Estimate.SecondsAt(pose));
        return Interpolates
            ? Truth.Interpolate(seconds) ?? Truth.Nearest(seconds, Tolerance)
            : Truth.Nearest(seconds, Tolerance) ?? Truth.Interpolate(seconds);
    }

    /// <summary>
    /// The share of the estimated poses that lie within the truth's times, give or take the tolerance.
    /// </summary>
    public double OverlapShare() =>
        ShareOfPoses(seconds => seconds >= -Tolerance && seconds <= Truth.Duration + Tolerance);

    /// <summary>The share of the estimated poses that lie within some seconds of a row of the truth.</summary>
    public double ShareWithin(double tolerance) =>
        ShareOfPoses(seconds => Math.Abs(Truth.NearestTime(seconds).SecondsSince(Truth.Origin) - seconds) <= tolerance);

    private double ShareOfPoses(Func<double, bool> condition)
    {
        var line = Line;
        var sample = Estimate.Sample(SampleSize);
        var count = sample.Count(pose => condition(line.TrueSecondsAt(Estimate.SecondsAt(pose))));
        return (double)count / Math.Max(1, sample.Length);
    }
}
