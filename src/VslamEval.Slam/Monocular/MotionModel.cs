using System.Globalization;
using VslamEval.Slam.Filtering;
using VslamEval.Slam.Systems;

namespace VslamEval.Slam.Monocular;

/// <summary>One of the motions that a bank allows the camera.</summary>
/// <param name="Kind">Which velocities the camera has.</param>
/// <param name="Acceleration">
/// The standard deviation of its accelerations, as the pixels a frame² by which they move a point at the typical depth.
/// </param>
internal readonly record struct MotionModel(MotionKind Kind, double Acceleration)
{
    public const double MinAcceleration = 1e-3;
    public const double MaxAcceleration = 100;

    private const int MaxCount = 16;

    /// <summary>The model as parameters and logs write it.</summary>
    public string Name =>
        Kind == MotionKind.Stationary ? NameOf(Kind) : FormattableString.Invariant($"{NameOf(Kind)}:{Acceleration}");

    public static string NameOf(MotionKind kind) => kind.ToString().ToLowerInvariant();

    /// <summary>Reads a list such as <c>stationary rotation:0.5 general:1</c>.</summary>
    /// <exception cref="FormatException">A model is wrong or repeated, or there are none or too many.</exception>
    public static MotionModel[] ParseList(string text)
    {
        var models = Array.ConvertAll(Settings.SplitList(text), Parse);
        if (models.Length is 0 or > MaxCount)
        {
            throw new FormatException(
                $"there are {models.Length} models. "
                    + $"Give 1 to {MaxCount}, such as \"stationary rotation:0.5 general:1\"."
            );
        }

        foreach (var (model, count) in models.CountBy(model => model))
        {
            if (count > 1)
            {
                throw new FormatException($"{model.Name} stands twice. List each model once.");
            }
        }

        return models;
    }

    private static MotionModel Parse(string text)
    {
        switch (text.Split(':'))
        {
            case ["stationary"]:
                return new MotionModel(MotionKind.Stationary, Acceleration: 0);
            case ["rotation", var number] when TryParseAcceleration(number, out var acceleration):
                return new MotionModel(MotionKind.Rotation, acceleration);
            case ["general", var number] when TryParseAcceleration(number, out var acceleration):
                return new MotionModel(MotionKind.General, acceleration);
            default:
                throw new FormatException(
                    $"\"{text}\" is no model. Write stationary, rotation:PIXELS or general:PIXELS, "
                        + "with a decimal point and 0.001 to 100 pixels."
                );
        }
    }

    private static bool TryParseAcceleration(string text, out double acceleration)
    {
        var isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out acceleration);
        return isNumber && acceleration is >= MinAcceleration and <= MaxAcceleration;
    }
}
