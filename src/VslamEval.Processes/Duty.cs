namespace VslamEval.Processes;

/// <summary>
/// Something that even an interrupted process waits for, since nothing would do it afterwards. It is pending until it
/// is disposed.
/// </summary>
internal sealed class Duty : IDisposable
{
    private static readonly List<Duty> All = [];

    /// <param name="awaited">Completes the words "waiting for".</param>
    /// <param name="remedy">Tells the user what to do if the process ends before the duty is done.</param>
    public Duty(string awaited, string remedy)
    {
        Awaited = awaited;
        Remedy = remedy;
        lock (All)
        {
            All.Add(this);
        }
    }

    public static IReadOnlyList<Duty> Pending
    {
        get
        {
            lock (All)
            {
                return [.. All];
            }
        }
    }

    public string Awaited { get; }

    public string Remedy { get; }

    public void Dispose()
    {
        lock (All)
        {
            All.Remove(this);
        }
    }
}
