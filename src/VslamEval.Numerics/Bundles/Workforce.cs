namespace VslamEval.Numerics;

/// <summary>Shares numbered tasks between threads. No task may depend on which thread takes it, or when.</summary>
internal readonly struct Workforce(int threads)
{
    public void For(int count, Action<int> task)
    {
        var next = -1;
        void Work(int _)
        {
            for (int i; (i = Interlocked.Increment(ref next)) < count; )
            {
                task(i);
            }
        }

        if (Math.Min(threads, count) > 1)
        {
            Parallel.For(0, Math.Min(threads, count), Work);
        }
        else
        {
            Work(0);
        }
    }
}
