namespace VslamEval.Datasets;

/// <summary>Times as decimal seconds. A double would lose the nanoseconds of a date.</summary>
internal static class ExactSeconds
{
    public const decimal NanosecondsPerSecond = 1e9m;

    public static decimal Of(long nanoseconds) => nanoseconds / NanosecondsPerSecond;

    public static decimal Of(Timestamp time) => Of(time.Nanoseconds);
}
