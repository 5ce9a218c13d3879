using System.Runtime.ExceptionServices;

namespace VslamEval;

internal static class Workers
{
    /// <summary>Works on all cores, and throws the first failure as it is, so that its message and its exit code reach the user.</summary>
    public static void ForEach<T>(IEnumerable<T> items, Action<T> work, CancellationToken cancellation)
    {
        try
        {
            Parallel.ForEach(items, new() { MaxDegreeOfParallelism = Environment.ProcessorCount, CancellationToken = cancellation }, work);
        }
        catch (AggregateException e)
        {
            ExceptionDispatchInfo.Throw(e.InnerExceptions[0]);
        }
    }
}
