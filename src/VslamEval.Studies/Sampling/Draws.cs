using System.Globalization;

namespace VslamEval.Studies;

internal static class Draws
{
    /// <summary>By Box and Muller's method.</summary>
    public static double Normal(this Random random, double deviation) =>
        deviation * Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * double.CosPi(2 * random.NextDouble());

    /// <summary>A seed of its own for each name. Generators with neighbouring seeds would be correlated.</summary>
    public static int Seed(FormattableString name) =>
        int.Parse(
            ContentHash.Of(FormattableString.Invariant(name))[..7],
            NumberStyles.HexNumber,
            CultureInfo.InvariantCulture
        );
}
