using System.Collections.Concurrent;
using System.Runtime.InteropServices;

namespace VslamEval.Native;

/// <summary>What every exported function shares: handles, strings, and the turning of exceptions into statuses.</summary>
internal static unsafe class Boundary
{
    public const int End = 1;

    // A handle is a number that is never used again, so a closed one is recognised where a pointer would dangle.
    private static readonly ConcurrentDictionary<nint, object> Handles = [];
    private static readonly byte[] VersionText = Pinned(typeof(Boundary).Assembly.GetName().Version!.ToString(3));
    private static readonly byte[] NoError = Pinned("");
    private static long _lastHandle;

    [ThreadStatic]
    private static byte[]? _lastError;

    [UnmanagedCallersOnly(EntryPoint = "vslameval_version")]
    public static nint Version() => Address(VersionText);

    [UnmanagedCallersOnly(EntryPoint = "vslameval_last_error")]
    public static nint LastError() => Address(_lastError ?? NoError);

    public static int Guard(Action call) =>
        Guard(() =>
        {
            call();
            return 0;
        });

    public static int Guard(Func<int> call)
    {
        try
        {
            return call();
        }
        catch (Exception e)
        {
            _lastError = Pinned(e.Message);
            return e switch
            {
                InputException => -1,
                ArgumentException => -2,
                InvalidOperationException => -3,
                _ => -4,
            };
        }
    }

    public static nint Register(object target)
    {
        var handle = (nint)Interlocked.Increment(ref _lastHandle);
        Handles[handle] = target;
        return handle;
    }

    public static T Find<T>(nint handle, string kind)
        where T : class =>
        Handles.GetValueOrDefault(handle) as T
        ?? throw new ArgumentException(
            handle == 0 ? $"The {kind} is null." : $"The {kind} is closed, or is no {kind}."
        );

    public static T Release<T>(nint handle, string kind)
        where T : class
    {
        var target = Find<T>(handle, kind);
        return Handles.TryRemove(handle, out _) ? target : throw new ArgumentException($"The {kind} is closed.");
    }

    public static ref T At<T>(T* pointer, string name)
        where T : unmanaged
    {
        _ = pointer != null ? 0 : throw new ArgumentException($"The pointer {name} is null.");
        return ref *pointer;
    }

    public static string Text(nint text, string name) =>
        Marshal.PtrToStringUTF8(text) ?? throw new ArgumentException($"The string {name} is null.");

    /// <summary>A path, or for null the one that <c>vslameval run</c> has set.</summary>
    public static string PathOr(nint text, string variable) =>
        Marshal.PtrToStringUTF8(text)
        ?? Environment.GetEnvironmentVariable(variable)
        ?? throw new ArgumentException(
            $"No path was given, and {variable} is not set. Pass a path, or start this program with `vslameval run`."
        );

    /// <summary>A C string that stays in place for as long as it is referenced.</summary>
    public static byte[] Pinned(string text)
    {
        var bytes = GC.AllocateArray<byte>(System.Text.Encoding.UTF8.GetByteCount(text) + 1, pinned: true);
        System.Text.Encoding.UTF8.GetBytes(text, bytes);
        return bytes;
    }

    public static nint Address<T>(T[] pinned)
        where T : unmanaged => Marshal.UnsafeAddrOfPinnedArrayElement(pinned, 0);
}
