using System.Runtime.InteropServices;

namespace VslamEval.Native.Exports;

/// <summary>
/// The border between C and .NET. An exception that crossed it would end the user's process, so every exported
/// function runs under <see cref="Guard(Action)"/>, which turns it into a status and a message.
/// </summary>
internal static class Boundary
{
    private static readonly byte[] VersionText = PinnedText.Of(
        typeof(Boundary).Assembly.GetName().Version!.ToString(3)
    );
    private static readonly byte[] NoError = PinnedText.Of("");

    [ThreadStatic]
    private static byte[]? _lastError;

    [UnmanagedCallersOnly(EntryPoint = "vslameval_version")]
    public static nint Version() => PinnedText.AddressOf(VersionText);

    [UnmanagedCallersOnly(EntryPoint = "vslameval_last_error")]
    public static nint LastError() => PinnedText.AddressOf(_lastError ?? NoError);

    /// <summary>Runs a call that has no outcome but success or failure.</summary>
    public static Status Guard(Action call)
    {
        return Guard(() =>
        {
            call();
            return Status.Ok;
        });
    }

    /// <summary>Runs a call, and keeps the message of its failure for this thread's <see cref="LastError"/>.</summary>
    public static Status Guard(Func<Status> call)
    {
        try
        {
            return call();
        }
        catch (Exception failure)
        {
            _lastError = PinnedText.Of(failure.Message);
            return failure switch
            {
                InputException => Status.BadInput,
                ArgumentException => Status.BadArgument,
                InvalidOperationException => Status.OutOfTurn,
                _ => Status.Failed,
            };
        }
    }
}
