using VslamEval.Files;
using VslamEval.Results.Summaries;

namespace VslamEval.Reporting.Formatting;

/// <summary>Words the choices of a protocol, the same in every plot and table.</summary>
internal static class ProtocolText
{
    /// <summary>Such as "se3 alignment on the first 50 poses", or "no alignment".</summary>
    public static string Alignment(ProtocolInfo protocol) =>
        protocol.Alignment == "none" ? "no alignment" : $"{protocol.Alignment} alignment{Qualifiers(protocol)}";

    /// <summary>What follows the alignment's name where it has another vertical, or is fitted to the start.</summary>
    public static string Qualifiers(ProtocolInfo protocol)
    {
        var vertical = protocol.Up is { } up and not "z" ? $" about {up}" : "";
        var poses = protocol.AlignFirst is { } poseCount ? $" on the first {poseCount} poses" : "";
        return vertical + poses;
    }

    /// <summary>Such as "over 2 seconds".</summary>
    public static string RpeStep(ProtocolInfo protocol) =>
        IsFromPoseToPose(protocol) ? "from pose to pose" : $"over {Number.Format(protocol.RpeStep)} {protocol.RpeUnit}";

    /// <summary>
    /// Whether the RPE's step is the default, whose length depends on how often a system gives a pose.
    /// </summary>
    public static bool IsFromPoseToPose(ProtocolInfo protocol) => protocol is { RpeStep: 1, RpeUnit: "frames" };
}
