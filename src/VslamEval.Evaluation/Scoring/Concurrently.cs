namespace VslamEval.Evaluation.Scoring;

/// <summary>Does two independent pieces of work at the same time.</summary>
internal static class Concurrently
{
    /// <summary>Returns both results. If both fail, the error is always that of the first.</summary>
    public static (TFirst, TSecond) Run<TFirst, TSecond>(Func<TFirst> first, Func<TSecond> second)
    {
        var runningSecond = Task.Run(second);
        var firstResult = first();
        return (firstResult, runningSecond.GetAwaiter().GetResult());
    }
}
