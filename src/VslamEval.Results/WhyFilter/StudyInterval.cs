using System.Collections;

namespace VslamEval.Results.WhyFilter;

/// <summary>A 95% interval. It enumerates its two ends, so that its JSON is the array [low, high].</summary>
internal sealed record StudyInterval(double Low, double High) : IEnumerable<double>
{
    /// <summary>The interval between two ends, or null if either could not be computed.</summary>
    public static StudyInterval? IfFinite(double low, double high) =>
        double.IsFinite(low) && double.IsFinite(high) ? new StudyInterval(low, high) : null;

    public IEnumerator<double> GetEnumerator()
    {
        yield return Low;
        yield return High;
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
