using System.Diagnostics;
using VslamEval.Files.Sharing;

namespace VslamEval.Files;

/// <summary>The hidden scratch space inside an output folder, together with the right to write there.</summary>
/// <remarks>
/// <para>
/// One worker may own the folder alone, or several may share it and take turns at a gate to change what they share.
/// Each has a subfolder of its own. A worker first shows its <see cref="Presence"/> and then looks for others, so two
/// that come together never miss each other. None of this needs file locks.
/// </para>
/// <para>
/// The last worker to leave removes the scratch space. What a killed one leaves behind is cleared by the next to come
/// or go, so scratch files never pile up.
/// </para>
/// </remarks>
internal sealed class WorkFolder : IDisposable
{
    private const string FolderName = ".vslameval-work";
    private const string GatesFolderName = "gates";
    private const string ClaimName = "claim";

    private const int LongestArrivalPauseMilliseconds = 50;

    // A sole worker is present for a moment even if it is then refused, so others try again for this long. A shard
    // has more patience, since nobody may be there to start it again.
    private static readonly TimeSpan PatienceOfSoleWorker = TimeSpan.FromMilliseconds(200);
    private static readonly TimeSpan PatienceOfShard = TimeSpan.FromSeconds(3);

    private readonly string _outputFolder;
    private readonly string _root;
    private readonly List<IDisposable> _leftovers = [];
    private readonly Presence _presence;
    private readonly Roster _roster;
    private readonly Gates _gates;

    private int _createdCount;
    private bool _hasLeft;

    /// <summary>Enters an output folder, which is created if necessary, and clears what dead workers left.</summary>
    /// <param name="outputFolder">The folder that the results go to.</param>
    /// <param name="shared">Whether other workers may use the folder at the same time.</param>
    /// <exception cref="InputException">Another worker is in the folder, and one of the two does not share.</exception>
    public WorkFolder(string outputFolder, bool shared = false)
    {
        _outputFolder = outputFolder;
        _root = Path.GetFullPath(Path.Combine(outputFolder, FolderName));

        TrackSharedFolders();
        try
        {
            _presence = Arrive(isSole: !shared);
        }
        catch
        {
            RemoveEmptyFolders();
            throw;
        }

        _leftovers.Add(Leftovers.Track(OwnFolder));
        _roster = new Roster(_root, _presence);
        _gates = new Gates(GatesFolder, _presence.Name, _roster);
        ClearAbandonedFiles();
    }

    /// <summary>Hears why a worker waits to enter a folder.</summary>
    public static Action<string>? Waiting { get; set; }

    private string GatesFolder => Path.Combine(_root, GatesFolderName);

    private string OwnFolder => FolderOf(_presence.Name);

    /// <summary>Creates a new, empty scratch folder, and returns its full path. Any thread may call this.</summary>
    public string CreateScratchFolder()
    {
        var number = Interlocked.Increment(ref _createdCount);
        var path = Path.Combine(OwnFolder, $"{number}");
        return Directory.CreateDirectory(path).FullName;
    }

    /// <summary>
    /// Waits until no other worker is inside the gate of this name, and keeps them out until the result is disposed.
    /// </summary>
    public IDisposable EnterGate(CancellationToken cancellation, string name = "gate") =>
        _gates.Enter(name, cancellation);

    /// <summary>
    /// Records what this worker is making, unless a living worker is making something else. Call it inside the gate.
    /// </summary>
    public bool TryClaim(string what)
    {
        foreach (var worker in _roster.Others())
        {
            var claim = SharedFiles.TryRead(Path.Combine(FolderOf(worker), ClaimName));
            if (claim is not null && claim != what && _roster.IsAlive(worker, ExplainWait))
            {
                return false;
            }
        }

        Directory.CreateDirectory(OwnFolder);
        File.WriteAllText(Path.Combine(OwnFolder, ClaimName), what);
        return true;
    }

    public void Dispose()
    {
        if (_hasLeft)
        {
            return;
        }

        _hasLeft = true;
        SharedFiles.TryDelete(OwnFolder);
        ClearAbandonedFiles();
        _presence.Dispose();
        RemoveEmptyFolders();
    }

    private string FolderOf(WorkerName worker) => Path.Combine(_root, $"{worker}");

    private void TrackSharedFolders()
    {
        _leftovers.Add(Leftovers.TrackIfEmpty(GatesFolder));
        _leftovers.Add(Leftovers.TrackIfEmpty(_root));
        if (!Path.Exists(_outputFolder))
        {
            _leftovers.Add(Leftovers.TrackIfEmpty(_outputFolder));
        }
    }

    private Presence Arrive(bool isSole)
    {
        var patience = isSole ? PatienceOfSoleWorker : PatienceOfShard;
        var clock = Stopwatch.StartNew();
        while (true)
        {
            // Each attempt has a new name, since another worker may be about to clear the files of the last one.
            var presence = new Presence(_root, WorkerName.Create(isSole));
            if (FindRival(presence) is not { } rival)
            {
                return presence;
            }

            presence.Dispose();
            if (!rival.IsSole || clock.Elapsed > patience)
            {
                throw Refusal(rival);
            }

            // The pause is random, so that of two who stepped back for each other, one comes again first.
            Thread.Sleep(Random.Shared.Next(LongestArrivalPauseMilliseconds));
        }
    }

    private WorkerName? FindRival(Presence own)
    {
        var roster = new Roster(_root, own);
        var candidates = roster.Others().Where(other => own.Name.IsSole || other.IsSole);
        return candidates.FirstOrDefault(other => roster.IsAlive(other, ExplainWait));
    }

    private InputException Refusal(WorkerName rival)
    {
        var place = rival.Process.Machine == ProcessIdentity.Own.Machine ? "" : " of another machine or user";
        return new InputException(
            $"{_outputFolder}: another vslameval is writing here (process {rival.Process.Id}{place}). "
                + "Wait for it, or use another folder."
        );
    }

    private void ExplainWait() =>
        Waiting?.Invoke(
            $"{_outputFolder}: a vslameval on another machine was writing here just now, and file locks may not reach "
                + $"that far. Waiting up to {Roster.MaxSilence.TotalSeconds} s to be sure that it has ended."
        );

    /// <summary>Deletes what belongs to no worker that could still need it.</summary>
    private void ClearAbandonedFiles()
    {
        string[] paths = [.. SharedFiles.List(_root), .. SharedFiles.List(GatesFolder)];
        foreach (var ownedPaths in paths.Where(path => path != GatesFolder).GroupBy(WorkerName.OwnerOf))
        {
            if (!IsAbandonedBy(ownedPaths.Key))
            {
                continue;
            }

            foreach (var path in ownedPaths)
            {
                SharedFiles.TryDelete(path);
            }
        }
    }

    private bool IsAbandonedBy(WorkerName? worker)
    {
        if (worker is null)
        {
            return true;
        }

        if (worker == _presence.Name)
        {
            return false;
        }

        // A worker that has lost the folder to a sole owner must not go on, even if it was only suspended.
        return _presence.Name.IsSole ? !_roster.MayBeAlive(worker) : _roster.HasAbandonedScratch(worker);
    }

    private void RemoveEmptyFolders()
    {
        SharedFiles.DeleteIfEmpty(GatesFolder);
        SharedFiles.DeleteIfEmpty(_root);
        foreach (var leftover in _leftovers)
        {
            leftover.Dispose();
        }
    }
}
