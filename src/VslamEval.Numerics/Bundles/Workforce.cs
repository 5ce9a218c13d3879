namespace VslamEval.Numerics.Bundles;

/// <summary>Shares numbered tasks between threads. No task may depend on which thread takes it, or when.</summary>
internal readonly struct Workforce(int threads)
{
    /// <summary>Runs the tasks 0 to count - 1, and returns when all are done.</summary>
    public void For(int count, Action<int> task)
    {
        var workers = Math.Min(threads, count);
        if (workers > 1)
        {
            RunInParallel(workers, count, task);
            return;
        }

        for (var number = 0; number < count; number++)
        {
            task(number);
        }
    }

    /// <summary>Each worker takes the next task as soon as it is free, which evens out tasks of unequal size.</summary>
    private static void RunInParallel(int workers, int count, Action<int> task)
    {
        var lastTaken = -1;
        void TakeTasks(int worker)
        {
            var number = Interlocked.Increment(ref lastTaken);
            while (number < count)
            {
                task(number);
                number = Interlocked.Increment(ref lastTaken);
            }
        }

        Parallel.For(0, workers, TakeTasks);
    }
}
