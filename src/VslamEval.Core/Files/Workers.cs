using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;

namespace VslamEval.Files;

/// <summary>Spreads independent pieces of work over threads.</summary>
internal static class Workers
{
    /// <summary>
    /// Does the work for each item in parallel, by default on all cores. The first failure is thrown unwrapped, so that
    /// its message and its exit code reach the user.
    /// </summary>
    public static void ForEach<T>(
        IEnumerable<T> items,
        Action<T> work,
        CancellationToken cancellation,
        int? threads = null
    )
    {
        var oneItemAtATime = Partitioner.Create(items, EnumerablePartitionerOptions.NoBuffering);
        var options = new ParallelOptions
        {
            MaxDegreeOfParallelism = threads ?? Environment.ProcessorCount,
            CancellationToken = cancellation,
        };

        try
        {
            Parallel.ForEach(oneItemAtATime, options, work);
        }
        catch (AggregateException failures)
        {
            ExceptionDispatchInfo.Throw(failures.InnerExceptions[0]);
        }
    }
}
