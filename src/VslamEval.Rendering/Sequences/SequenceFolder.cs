using VslamEval.Files;
using VslamEval.Imaging;
using VslamEval.Processes;
using VslamEval.Rendering.Setups;
using VslamEval.Rendering.Views;
using VslamEval.Sequences;

namespace VslamEval.Rendering.Sequences;

/// <summary>
/// A sequence's folder while it is rendered. Its <see cref="RenderStamp"/> says what the images in it show. Old images
/// are deleted before the stamp changes, and <c>sequence.xml</c> is written last. So at whatever moment a render dies,
/// nothing stale or partial can pass for a whole sequence.
/// </summary>
/// <remarks>
/// A file is deleted or replaced only if the stamp or the <see cref="RenderLedger"/> shows that a render wrote what it
/// holds. Any other file is the user's: it stays where it is, or is set aside if its place is needed.
/// </remarks>
internal sealed class SequenceFolder
{
    public const string TruthFolderName = "truth";

    private static readonly string[] NamesThatWeWrite =
    [
        Sequence.FileName,
        FrameFile.ImageFolder,
        TruthFolderName,
        FrameFile.DepthFolder,
        LightingFiles.Folder,
    ];

    private readonly string _folder;
    private readonly Setup _setup;
    private readonly RenderStamp _stamp;
    private readonly Lock _recordingLighting = new();

    /// <summary>The ledger as it stood when the folder was adopted.</summary>
    private RenderLedger? _ledger;

    /// <summary>The files of the lighting that are ours once they exist, and that the ledger still lacks.</summary>
    private List<string> _awaitedLighting = [];

    private SequenceFolder(string folder, Setup setup)
    {
        _folder = folder;
        _setup = setup;
        _stamp = new RenderStamp(folder);
    }

    /// <summary>The user's files that have been set aside.</summary>
    public KeptFiles Kept { get; } = new();

    private RenderLedger Ledger => _ledger ?? throw new InvalidOperationException("The folder is not adopted yet.");

    /// <summary>Opens a folder that need not exist, and refuses one in which a render would replace files.</summary>
    public static SequenceFolder Open(string path, Setup setup)
    {
        if (File.Exists(path))
        {
            throw new Place(path).Error("this is a file, and a sequence is a folder. Choose another with --out.");
        }

        // The stamp is looked for last, since another worker may be writing it and then the rest.
        var folder = new SequenceFolder(path, setup);
        var present = Array.Find(NamesThatWeWrite, name => Path.Exists(folder.PathOf(name)));
        var hasStamp = Path.Exists(folder.PathOf(RenderStamp.FileName));
        if (hasStamp && folder._stamp.Id is null)
        {
            throw new Place(folder.PathOf(RenderStamp.FileName)).Error(
                "this file is damaged, or `render` did not write it. Restore it, or choose another folder with --out."
            );
        }

        if (present is not null && !hasStamp)
        {
            throw new Place(path).Error(
                $"\"{present}\" is here already, and `render` did not write it. Choose another folder with --out."
            );
        }

        return folder;
    }

    public string PathOf(string name) => Path.Combine(_folder, name);

    /// <inheritdoc cref="RenderStamp.SharesParse"/>
    public bool? SharesParse(RenderIdentity identity) => _stamp.SharesParse(identity);

    /// <summary>Puts a new truth in place, and makes room for its frames. Call it inside the gate.</summary>
    /// <param name="truth">The new truth.</param>
    /// <param name="plannedSharing">Whether views share parses, unless an earlier render has decided that.</param>
    /// <param name="shard">The frames of this worker, if there may be others.</param>
    /// <param name="cancellation">Stops the reading of earlier frames.</param>
    public Adoption Adopt(TruthDraft truth, bool plannedSharing, Shard? shard, CancellationToken cancellation)
    {
        // The whole stamp is read in any case, so that a damaged one is reported.
        var earlierTruth = _stamp.LoadFileList();
        var keptSharing = SharesParse(truth.Identity);

        // A receipt comes before its file. So in this order the ledger has all that other workers have just written.
        var frameFiles = FrameFile.AllIn(_folder);
        _ledger = LoadLedger(frameFiles, cancellation);

        SetAsideEditedSequenceFile();
        var staleFrames = keptSharing is null ? RetireEarlierRender(frameFiles, truth.Identity, cancellation) : 0;
        var neededFiles = frameFiles.FindAll(file => IsCalledFor(file) && File.Exists(PathOf(file.Name)));
        var mayBeOtherWorkers = shard is not null && keptSharing is not null;
        var foreignFiles = neededFiles.FindAll(file => IsForeign(file, mayBeOtherWorkers));
        foreach (var file in foreignFiles)
        {
            Kept.SetAside(PathOf(file.Name));
        }

        var sharesParse = keptSharing ?? plannedSharing;
        ReplaceTruth(truth, sharesParse, earlierTruth);

        var lightingOfUser = AwaitLighting(frameFiles);
        var ownFiles = neededFiles.Except(foreignFiles).Where(file => shard?.Has(file.Frame) ?? true);
        List<Warning> warnings = [.. Kept.TakeWarnings(), .. WarnOfEdits(ownFiles, lightingOfUser, cancellation)];
        return new Adoption(sharesParse, staleFrames, HasVacatedFrames: foreignFiles.Count > 0, warnings);
    }

    /// <summary>
    /// Fails if another setup has taken the folder over. Locks should have kept it out, but some network file systems
    /// have none.
    /// </summary>
    public void Require(RenderIdentity identity)
    {
        if (!HasIdentity(identity))
        {
            throw new Place(_folder).Error(
                "another setup has taken this folder over during the render. Give each setup its own folder."
            );
        }
    }

    /// <summary>Deletes <c>sequence.xml</c>, without which no reader takes the folder for a sequence.</summary>
    /// <remarks>Call it inside the gate. An edited one has been set aside by <see cref="Adopt"/>.</remarks>
    public void MarkUnfinished() => File.Delete(PathOf(Sequence.FileName));

    /// <summary>Makes way for a whole draft that is about to take this name, and enters it in the ledger.</summary>
    public void Admit(string name, string draft)
    {
        if (HoldsUsersWork(name, draft))
        {
            Kept.SetAside(PathOf(name));
        }

        RenderLedger.LeaveReceipt(_folder, WrittenFile.Of(name, draft));
    }

    /// <summary>Enters the lighting in the ledger, once the renderer has gathered all that the scene has.</summary>
    public void RecordLighting()
    {
        lock (_recordingLighting)
        {
            foreach (var name in _awaitedLighting.Where(name => File.Exists(PathOf(name))))
            {
                RenderLedger.LeaveReceipt(_folder, WrittenFile.Of(name, PathOf(name)));
            }

            _awaitedLighting = [];
        }
    }

    /// <summary>Folds the receipts of all workers into the ledger's list. Call it inside the gate.</summary>
    public void CloseLedger(RenderIdentity identity) => RenderLedger.Load(_folder).Save(identity.Id);

    /// <summary>Whether all the images that the setup asks for are there for a frame, and whole.</summary>
    public bool HasFrame(int frame) => HasImage(frame) && (!_setup.Options.Depth || HasDepth(frame));

    public bool HasDepth(int frame) => DepthFile.IsWhole(PathOf(Sequence.DepthName(frame)), _setup.Camera);

    public bool HasImage(int frame)
    {
        // A link may lead nowhere.
        var path = PathOf(Sequence.ImageName(frame));
        if (!File.Exists(KeptFiles.IsLink(path) ? Paths.FollowLinks(path) : path))
        {
            return false;
        }

        using var stream = File.OpenRead(path);
        return PngWriter.IsWhole(stream);
    }

    /// <summary>Whether a file is the same as another, or what is left of that after it was cut off.</summary>
    private static bool IsStartOf(string part, string whole)
    {
        if (new FileInfo(part).Length > new FileInfo(whole).Length)
        {
            return false;
        }

        return File.ReadAllBytes(whole).AsSpan().StartsWith(File.ReadAllBytes(part));
    }

    private bool HasIdentity(RenderIdentity identity) => SharesParse(identity) is not null;

    private bool IsCalledFor(FrameFile file) =>
        file.Frame < _setup.FrameCount && (!file.IsDepth || _setup.Options.Depth);

    private RenderLedger LoadLedger(List<FrameFile> frameFiles, CancellationToken cancellation)
    {
        var ledger = RenderLedger.Load(_folder);
        var isComplete = ledger.Id is not null && _stamp.VouchesForLedger;
        if (isComplete || _stamp.Id is not { } id)
        {
            return ledger;
        }

        // A release that keeps no ledger has put another sequence in place of the listed one.
        if (ledger.Id is not null && ledger.Id != id)
        {
            ledger.Clear();
        }

        new UnlistedRender(_folder, ledger).EnterFiles(frameFiles, id, cancellation);
        ledger.Save(id);
        return ledger;
    }

    private void SetAsideEditedSequenceFile()
    {
        if (File.Exists(PathOf(Sequence.FileName)) && !Ledger.IsIntact(Sequence.FileName))
        {
            Kept.SetAside(PathOf(Sequence.FileName));
        }
    }

    /// <summary>
    /// Deletes what renders have written, sets aside what the user has made of it, and returns the number of frames.
    /// </summary>
    private int RetireEarlierRender(List<FrameFile> frameFiles, RenderIdentity next, CancellationToken cancellation)
    {
        MarkUnfinished();
        var rendered = frameFiles.FindAll(file => Ledger.Lists(file.Name));

        // The renderer would load any lighting that it finds, so none may stay.
        var lighting = LightingFiles.All.Where(name => File.Exists(PathOf(name)));
        foreach (var name in rendered.Select(file => file.Name).Concat(lighting))
        {
            cancellation.ThrowIfCancellationRequested();
            if (Ledger.IsIntact(name))
            {
                File.Delete(PathOf(name));
            }
            else
            {
                Kept.SetAside(PathOf(name));
            }
        }

        Ledger.Clear();
        Ledger.Save(next.Id);
        return rendered.Count(file => !file.IsDepth);
    }

    /// <summary>Whether a file would pass for a frame that has never been rendered.</summary>
    private bool IsForeign(FrameFile file, bool mayBeOtherWorkers)
    {
        if (Ledger.Lists(file.Name))
        {
            return false;
        }

        // Another worker may run a release that leaves no receipts.
        return !(mayBeOtherWorkers && RenderedForm.Fits(PathOf(file.Name), file, _setup.Camera));
    }

    private void ReplaceTruth(TruthDraft truth, bool sharesParse, List<TruthFile> earlierFiles)
    {
        var truthFolder = new TruthFolder(PathOf(TruthFolderName), Kept);
        var files = truthFolder.FilesOf(truth.Folder, earlierFiles);

        // The stamp changes in between, so that whenever this process dies, it lists every file of ours.
        truthFolder.Retire(earlierFiles, files);
        _stamp.Save(truth.Identity, sharesParse, files, Kept);
        truthFolder.CopyFrom(truth.Folder, files);
    }

    /// <summary>Notes which lighting is still to be recorded, and returns that which the user has changed.</summary>
    private List<string> AwaitLighting(List<FrameFile> frameFiles)
    {
        // Until the first image, a worker that has gathered the lighting has had no occasion to record it.
        var hasImages = frameFiles.Exists(file => !file.IsDepth && Ledger.Lists(file.Name));
        bool IsAwaited(string name) => !File.Exists(PathOf(name)) || !(hasImages || Ledger.Lists(name));

        _awaitedLighting = [.. LightingFiles.All.Where(IsAwaited)];
        return [.. LightingFiles.All.Except(_awaitedLighting).Where(name => !Ledger.SeemsIntact(name))];
    }

    /// <summary>
    /// A retouched frame stays in the sequence, since it may be meant to, but the truth is blind to it.
    /// </summary>
    private List<Warning> WarnOfEdits(
        IEnumerable<FrameFile> files,
        List<string> editedLighting,
        CancellationToken cancellation
    )
    {
        var paths = editedLighting.ConvertAll(PathOf);
        foreach (var file in files)
        {
            cancellation.ThrowIfCancellationRequested();

            // A file that is not whole is about to be rendered again.
            if (!Ledger.SeemsIntact(file.Name) && (file.IsDepth ? HasDepth(file.Frame) : HasImage(file.Frame)))
            {
                paths.Add(PathOf(file.Name));
            }
        }

        if (paths.Count == 0)
        {
            return [];
        }

        var message =
            $"the sequence keeps your changes to {KeptFiles.Describe(paths)}, so its truth may not be what the images "
            + "show. Move a file away, and `render` makes it again.";
        return [new Warning("frames-changed", message)];
    }

    /// <summary>Whether replacing the file of this name by a draft would lose anything that no render wrote.</summary>
    private bool HoldsUsersWork(string name, string draft)
    {
        var path = PathOf(name);
        if (!File.Exists(path))
        {
            return false;
        }

        try
        {
            return KeptFiles.IsLink(path) || !(IsStartOf(path, draft) || Ledger.IsIntactByNow(name));
        }
        catch (Exception e) when (e is FileNotFoundException or InputException)
        {
            // Another worker has just removed the file, or it is none that a render could have written.
            return File.Exists(path);
        }
    }
}
