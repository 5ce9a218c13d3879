namespace VslamEval;

/// <summary>
/// The truth that an <see cref="Experiment"/> hands to its system about replayed features. It shows where a system's
/// error comes from: what remains with ideal measurements, for example, is not the fault of its matcher.
/// </summary>
/// <remarks>A log that was made with any oracle is marked as oracle-assisted, and comparisons do not rank it.</remarks>
[Flags]
public enum Oracle
{
    /// <summary>The system gets no truth.</summary>
    None = 0,

    /// <summary>The system gets each feature's true surface normal, in <see cref="Frame.TrueNormals"/>.</summary>
    Normals = 1,

    /// <summary>
    /// The system gets the positions where a perfect matcher would have found what the replayed log measured, in
    /// <see cref="Frame.IdealMeasurements"/>.
    /// </summary>
    Measurements = 2,
}
