namespace VslamEval.Reporting.Interactive;

/// <summary>
/// Shortens numbers for the <see cref="PageData"/>. JSON has no NaN, so what is unknown becomes null.
/// </summary>
internal static class Rounded
{
    public static double?[] Row(double[] row, int decimals) => Array.ConvertAll(row, value => Value(value, decimals));

    public static List<double?[]> Table(IEnumerable<double[]> rows, int decimals) =>
        [.. rows.Select(row => Row(row, decimals))];

    private static double? Value(double value, int decimals) =>
        double.IsFinite(value) ? Math.Round(value, decimals) : null;
}
