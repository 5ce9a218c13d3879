using System.Text.Json.Nodes;

namespace VslamEval.Evaluation;

/// <summary>How far apart the two poses of a relative error lie.</summary>
internal sealed record RpeStep(double Size, string Unit)
{
    public static RpeStep Parse(string text)
    {
        var unit = text.Trim().SkipWhile(c => char.IsAsciiDigit(c) || c is '.' or ',').ToArray();
        var name = new string(unit).Trim().ToLowerInvariant() switch
        {
            "" or "f" or "frame" or "frames" => "frames",
            "s" or "seconds" => "seconds",
            "m" or "metres" or "meters" => "metres",
            _ => null,
        };
        return
            name is not null
            && Number.TryParse(text.Trim()[..^unit.Length], out double size)
            && size > 0
            && (name != "frames" || (double.IsInteger(size) && size < 1e9))
            ? new(size, name)
            : throw new InputException(
                $"--rpe \"{text}\" is no step. Give frames, seconds or metres, as in 10, 1s or 0.5m."
            );
    }
}

/// <summary>The choices on which a trajectory's figures depend.</summary>
internal sealed record Protocol
{
    /// <summary>By default se3, or sim3 for an unknown scale.</summary>
    public AlignmentMode? Alignment { get; init; }

    /// <summary>Fit to no more than this many first poses of each map.</summary>
    public int? AlignFirst { get; init; }

    public RpeStep Rpe { get; init; } = new(1, "frames");

    public Protocol For(MapScale? scale) =>
        this with
        {
            Alignment = Alignment ?? (scale == MapScale.Unknown ? AlignmentMode.Sim3 : AlignmentMode.Se3),
        };

    public JsonObject ToJson(PoseCorrection correction) =>
        new()
        {
            ["alignment"] = TrajectoryAlignment.NameOf(Alignment!.Value),
            ["alignFirst"] = AlignFirst,
            ["rpeStep"] = Rpe.Size,
            ["rpeUnit"] = Rpe.Unit,
            ["correction"] = correction.ToOptions() is { Length: > 0 } options ? options : null,
        };
}
