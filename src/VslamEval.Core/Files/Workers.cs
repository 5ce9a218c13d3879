using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;

namespace VslamEval;

internal static class Workers
{
    /// <summary>Works on all cores unless told otherwise, and throws the first failure as it is, so that its message and its exit code reach the user.</summary>
    public static void ForEach<T>(
        IEnumerable<T> items,
        Action<T> work,
        CancellationToken cancellation,
        int? threads = null
    )
    {
        try
        {
            Parallel.ForEach(
                Partitioner.Create(items, EnumerablePartitionerOptions.NoBuffering),
                new()
                {
                    MaxDegreeOfParallelism = threads ?? Environment.ProcessorCount,
                    CancellationToken = cancellation,
                },
                work
            );
        }
        catch (AggregateException e)
        {
            ExceptionDispatchInfo.Throw(e.InnerExceptions[0]);
        }
    }
}
