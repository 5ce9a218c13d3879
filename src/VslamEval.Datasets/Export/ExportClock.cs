using System.Globalization;
using VslamEval.Sequences;

namespace VslamEval.Datasets.Export;

/// <summary>
/// The clock of the exports that name their images by time. DSO sorts those names as text, and stella_vslam rebuilds
/// them from the times without padding. Only times of equal length satisfy both, so an epoch is added to the times of a
/// sequence that starts near zero. An import of a system's result takes it off again.
/// </summary>
internal readonly struct ExportClock(Sequence sequence)
{
    /// <summary>Dates since 2001 have ten digits in seconds, and keep them for centuries.</summary>
    private const double FirstTenDigitSecond = 1e9;

    private const long AddedEpochNanoseconds = 1_500_000_000_000_000_000;

    /// <summary>What is added to the sequence's times; 0 if they are dates already.</summary>
    public long EpochNanoseconds { get; } =
        sequence.Frames[0].Time.Seconds < FirstTenDigitSecond ? AddedEpochNanoseconds : 0;

    public long Nanoseconds(Timestamp time) => time.Nanoseconds + EpochNanoseconds;

    /// <summary>A time in seconds with six decimals, as TUM's files have it.</summary>
    public string Seconds(Timestamp time) =>
        ExactSeconds.Of(Nanoseconds(time)).ToString("F6", CultureInfo.InvariantCulture);
}
