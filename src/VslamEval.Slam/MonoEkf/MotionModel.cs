using System.Globalization;

namespace VslamEval.Slam;

/// <summary>One way in which the camera may move. Its acceleration is the deviation, in pixels a frame², by which it moves a point at the typical depth.</summary>
internal readonly record struct MotionModel(MotionKind Kind, double Acceleration)
{
    public const int MaxCount = 16;

    public string Name =>
        Kind == MotionKind.Stationary ? NameOf(Kind) : FormattableString.Invariant($"{NameOf(Kind)}:{Acceleration}");

    public static string NameOf(MotionKind kind) => kind.ToString().ToLowerInvariant();

    /// <summary>From a list such as <c>stationary rotation:0.5 general:1</c>.</summary>
    public static MotionModel[] ParseList(string text)
    {
        var models = Array.ConvertAll(
            text.Split([' ', ',', ';', '\t', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries),
            Parse
        );
        return models.Length is 0 or > MaxCount
                ? throw new FormatException(
                    $"there are {models.Length} models. Give 1 to {MaxCount}, such as \"stationary rotation:0.5 general:1\"."
                )
            : models.CountBy(model => model).FirstOrDefault(entry => entry.Value > 1) is { Value: > 1 } twice
                ? throw new FormatException($"{twice.Key.Name} stands twice. List each model once.")
            : models;
    }

    private static MotionModel Parse(string text) =>
        text.Split(':') switch
        {
            ["stationary"] => new(MotionKind.Stationary, 0),
            [("rotation" or "general") and var kind, var number]
                when double.TryParse(number, NumberStyles.Float, CultureInfo.InvariantCulture, out var pixels)
                    && pixels is >= 1e-3 and <= 100 => new(Enum.Parse<MotionKind>(kind, ignoreCase: true), pixels),
            _ => throw new FormatException(
                $"\"{text}\" is no model. Write stationary, rotation:PIXELS or general:PIXELS, with a decimal point and 0.001 to 100 pixels."
            ),
        };
}
