using System.Text.Json.Serialization;

namespace VslamEval.Results.Summaries;

/// <summary>The choices under which a trajectory was measured. Errors compare only under the same choices.</summary>
/// <param name="Alignment"><c>none</c>, <c>origin</c>, <c>se3</c>, <c>sim3</c> or <c>yaw</c>.</param>
/// <param name="AlignFirst">How many first poses of each map the alignment was fitted to; null for all.</param>
/// <param name="RpeStep">How far apart the two poses of a relative error lie.</param>
/// <param name="RpeUnit"><c>frames</c>, <c>seconds</c> or <c>metres</c>.</param>
/// <param name="Correction">The options that undid another convention in the estimate, if any.</param>
internal record ProtocolInfo(string Alignment, int? AlignFirst, double RpeStep, string RpeUnit, string? Correction)
{
    /// <summary>The frames by which each estimated pose was moved to a later one.</summary>
    public int FrameShift { get; init; }

    /// <summary>The axis about which the alignment <c>yaw</c> turns. Null for the other alignments.</summary>
    public string? Up { get; init; }

    /// <summary>Whether the poses that a system wrote before it had started were to be scored too.</summary>
    public bool KeepStart { get; init; }
}

/// <summary>The protocol of <c>score</c>, which also says how the two files were read and matched.</summary>
internal sealed record ScoreProtocolInfo(
    string Alignment,
    int? AlignFirst,
    double RpeStep,
    string RpeUnit,
    string? Correction
) : ProtocolInfo(Alignment, AlignFirst, RpeStep, RpeUnit, Correction)
{
    // The serializer would otherwise write a record's own properties before those that it inherits.
    private const int AfterInherited = 1;

    /// <summary>
    /// <c>nearest</c> or <c>interpolated</c>. Where a file has no times, it is <c>frames</c> or <c>rows</c>.
    /// </summary>
    [JsonPropertyOrder(AfterInherited)]
    public required string Matching { get; init; }

    /// <summary>How many seconds two matched times may differ by. Null unless the nearest were matched.</summary>
    [JsonPropertyOrder(AfterInherited)]
    public required double? Tolerance { get; init; }

    /// <summary>The seconds that were added to the estimate's times.</summary>
    [JsonPropertyOrder(AfterInherited)]
    public required decimal Offset { get; init; }

    /// <summary>Whether that offset was estimated from the motion.</summary>
    [JsonPropertyOrder(AfterInherited)]
    public bool OffsetEstimated { get; init; }

    /// <summary>The factor by which the estimate's times since its first were multiplied.</summary>
    [JsonPropertyOrder(AfterInherited)]
    public decimal TimeFactor { get; init; } = 1;

    [JsonPropertyOrder(AfterInherited)]
    public required PoseFileInfo Truth { get; init; }

    [JsonPropertyOrder(AfterInherited)]
    public required PoseFileInfo Estimate { get; init; }
}

/// <summary>How a trajectory file was read.</summary>
/// <param name="File">Its path.</param>
/// <param name="Format">Such as <c>tum</c> or <c>kitti</c>.</param>
/// <param name="Rows">How many rows it has, lost poses included.</param>
/// <param name="TimeUnit">The unit of its stamps. Null where it has none.</param>
/// <param name="Times">The file that gave it times, if any.</param>
/// <param name="Correction">The options that undid another convention in it, if any.</param>
/// <param name="Columns">What each column of a table was taken for.</param>
internal sealed record PoseFileInfo(
    string File,
    string Format,
    int Rows,
    string? TimeUnit,
    string? Times,
    string? Correction,
    string? Columns
);
