namespace VslamEval.Files.Sharing;

/// <summary>
/// Names one visit of a process to a folder. All that the visit puts there starts with this name. So others learn whose
/// a file is from the listing alone, and never find one that exists but does not tell yet.
/// </summary>
/// <param name="IsSole">Whether the worker wants the folder for itself.</param>
/// <param name="Process">The worker's process.</param>
/// <param name="Visit">Tells the visits of one process apart.</param>
internal sealed record WorkerName(bool IsSole, ProcessIdentity Process, int Visit)
{
    private const string SoleWord = "sole";
    private const string SharedWord = "shared";

    private static int _visitCount;

    public static WorkerName Create(bool isSole) =>
        new(isSole, ProcessIdentity.Own, Interlocked.Increment(ref _visitCount));

    /// <summary>Returns the worker that a file or folder is named after, or null if there is none.</summary>
    public static WorkerName? OwnerOf(string path)
    {
        var stem = Path.GetFileName(path).Split('.')[0];
        if (
            stem.Split('-') is [var role and (SoleWord or SharedWord), var machine, var idText, var start, var number]
            && int.TryParse(idText, out var id)
            && long.TryParse(start, out var startTime)
            && int.TryParse(number, out var visit)
        )
        {
            return new WorkerName(role == SoleWord, new ProcessIdentity(machine, id, startTime), visit);
        }

        return null;
    }

    public override string ToString() =>
        $"{(IsSole ? SoleWord : SharedWord)}-{Process.Machine}-{Process.Id}-{Process.StartTime}-{Visit}";
}
