namespace VslamEval.Reporting.Formatting;

/// <summary>The factors from the units of result files to those in which tables and plots show a value.</summary>
internal static class DisplayUnits
{
    public const double MillimetresPerMetre = 1000;
    public const double MillisecondsPerSecond = 1000;
    public const double PercentPerShare = 100;
}
