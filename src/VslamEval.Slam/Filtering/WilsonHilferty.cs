namespace VslamEval.Slam.Filtering;

/// <summary>
/// Wilson and Hilferty's approximation of chi-square: with k degrees of freedom, the cube root of χ² / k is nearly
/// normal, with the mean 1 - 2 / (9k) and the variance 2 / (9k).
/// </summary>
/// <remarks>
/// The filters' gates use it inside their loop, where the degrees of freedom change with every match that is dropped.
/// It is within about two percent of the exact quantiles. Those would accept other matches, and so change the
/// filters' results.
/// </remarks>
internal static class WilsonHilferty
{
    /// <summary>The quantile at the probability with which a standard normal variable is below a score.</summary>
    public static double ChiSquareQuantile(int degreesOfFreedom, double normalScore)
    {
        var variance = 2.0 / (9 * degreesOfFreedom);
        var cubeRoot = 1 - variance + normalScore * Math.Sqrt(variance);
        return degreesOfFreedom * Math.Pow(cubeRoot, 3);
    }

    public static double ChiSquareMedian(int degreesOfFreedom) => ChiSquareQuantile(degreesOfFreedom, normalScore: 0);
}
