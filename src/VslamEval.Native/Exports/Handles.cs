using System.Collections.Concurrent;

namespace VslamEval.Native.Exports;

/// <summary>
/// The readers, frames and logs that C code holds. A handle is a number that is never used again, so a closed one is
/// recognised and reported, where a pointer would dangle.
/// </summary>
internal static class Handles
{
    private static readonly ConcurrentDictionary<nint, object> Open = [];
    private static long _lastHandle;

    public static nint Register(object target)
    {
        var handle = (nint)Interlocked.Increment(ref _lastHandle);
        Open[handle] = target;
        return handle;
    }

    /// <summary>Gives the object behind a handle. <paramref name="kind"/> is its name in an error.</summary>
    public static T Find<T>(nint handle, string kind)
        where T : class
    {
        if (handle == 0)
        {
            throw new ArgumentException($"The {kind} is null.");
        }

        if (Open.GetValueOrDefault(handle) is not T target)
        {
            throw new ArgumentException($"The {kind} is closed, or is no {kind}.");
        }

        return target;
    }

    /// <summary>Ends a handle, and gives its object to exactly one caller, who disposes of it.</summary>
    public static T Release<T>(nint handle, string kind)
        where T : class
    {
        var target = Find<T>(handle, kind);
        if (!Open.TryRemove(handle, out _))
        {
            // Another thread has closed it since it was found.
            throw new ArgumentException($"The {kind} is closed.");
        }

        return target;
    }
}
