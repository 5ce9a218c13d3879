using VslamEval.Files;

namespace VslamEval.Evaluation.Trajectories;

/// <summary>How far apart the two poses of a relative pose error lie.</summary>
/// <param name="Size">A positive number, which is whole for frames.</param>
/// <param name="Unit"><see cref="Frames"/>, <see cref="Seconds"/> or <see cref="Metres"/>.</param>
internal sealed record RpeStep(double Size, string Unit)
{
    public const string Frames = "frames";
    public const string Seconds = "seconds";
    public const string Metres = "metres";

    /// <summary>A number of frames stays below this, so that it fits an <see cref="int"/>.</summary>
    private const double FrameLimit = 1e9;

    /// <summary>Reads the value of <c>--rpe</c>: a number and an optional unit, as in 10, 1s or 0.5m.</summary>
    public static RpeStep Parse(string text)
    {
        var trimmed = text.Trim();
        var numberLength = trimmed.TakeWhile(c => char.IsAsciiDigit(c) || c is '.' or ',').Count();
        var unit = UnitNamed(trimmed[numberLength..]);
        if (unit is null || !Number.TryParse(trimmed[..numberLength], out double size) || !IsValid(size, unit))
        {
            throw new InputException(
                $"--rpe \"{text}\" is no step. Give frames, seconds or metres, as in 10, 1s or 0.5m."
            );
        }

        return new RpeStep(size, unit);
    }

    private static string? UnitNamed(string name) =>
        name.Trim().ToLowerInvariant() switch
        {
            "" or "f" or "frame" or "frames" => Frames,
            "s" or "seconds" => Seconds,
            "m" or "metres" or "meters" => Metres,
            _ => null,
        };

    private static bool IsValid(double size, string unit)
    {
        var isFrameCount = double.IsInteger(size) && size < FrameLimit;
        return size > 0 && (unit != Frames || isFrameCount);
    }
}
