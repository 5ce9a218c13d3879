using VslamEval.Files;
using VslamEval.Files.Xml;
using VslamEval.Rendering.Setups;
using VslamEval.Rendering.Views;
using VslamEval.Sequences;

namespace VslamEval.Rendering.Sequences;

/// <summary>
/// Works out the ledger of a sequence that has none, because its release kept none or because it was copied without its
/// hidden files. A file counts as rendered if the folder's setup calls for it, if it has the
/// <see cref="RenderedForm"/>, and if it is no newer than <c>sequence.xml</c>. Any doubt makes it the user's.
/// </summary>
internal sealed class UnlistedRender
{
    private readonly string _folder;
    private readonly RenderLedger _ledger;

    /// <summary>The setup in the folder's truth, unless that is gone or damaged.</summary>
    private readonly Setup? _setup;

    /// <summary>What <c>sequence.xml</c> says, unless the render has not finished.</summary>
    private readonly Sequence? _sequence;

    public UnlistedRender(string sequenceFolder, RenderLedger ledger)
    {
        _folder = sequenceFolder;
        _ledger = ledger;
        var setupFile = Path.Combine(sequenceFolder, SequenceFolder.TruthFolderName, Setup.FileName);
        _setup = NullIfUnreadable(() => Setup.Load(setupFile, new Repository([])));
        _sequence = NullIfUnreadable(() => Sequence.Load(sequenceFolder));
    }

    /// <summary>Adds what the render has written to the ledger.</summary>
    /// <param name="files">The files in the folder that are named as frames are.</param>
    /// <param name="id">The fingerprint in the folder's stamp.</param>
    /// <param name="cancellation">Stops the reading of the files.</param>
    public void EnterFiles(List<FrameFile> files, string id, CancellationToken cancellation)
    {
        var imagesEnd = EndOfRender(files.Where(file => !file.IsDepth));
        var depthEnd = EndOfRender(files.Where(file => file.IsDepth));
        foreach (var file in files)
        {
            cancellation.ThrowIfCancellationRequested();
            EnterFrame(file, file.IsDepth ? depthEnd : imagesEnd);
        }

        foreach (var name in LightingFiles.All.Where(name => File.Exists(PathOf(name))))
        {
            if (WriteTimeOf(name) <= imagesEnd && RenderedForm.FitsLighting(PathOf(name), name))
            {
                Enter(name);
            }
        }

        if (IsSequenceFileAsRendered(id))
        {
            Enter(Sequence.FileName);
        }
    }

    private static T? NullIfUnreadable<T>(Func<T> load)
        where T : class
    {
        try
        {
            return load();
        }
        catch (InputException)
        {
            return null;
        }
    }

    private string PathOf(string name) => Path.Combine(_folder, name);

    private DateTime WriteTimeOf(string name) => File.GetLastWriteTimeUtc(PathOf(name));

    private void Enter(string name) => _ledger.Add(WrittenFile.Of(name, PathOf(name)));

    /// <summary>
    /// The time after which none of these files was rendered. If none is older than <c>sequence.xml</c>, the times are
    /// those of a copy and tell nothing.
    /// </summary>
    private DateTime EndOfRender(IEnumerable<FrameFile> files)
    {
        if (_sequence is null)
        {
            return DateTime.MaxValue;
        }

        var end = WriteTimeOf(Sequence.FileName);
        return files.Any(file => WriteTimeOf(file.Name) < end) ? end : DateTime.MaxValue;
    }

    private void EnterFrame(FrameFile file, DateTime endOfRender)
    {
        var isInSequence = _sequence is not null && _sequence.Has(file.Frame);
        var isListed = isInSequence && (!file.IsDepth || _sequence!.Frame(file.Frame).Depth is not null);
        var isCalledFor =
            _setup is not null && file.Frame < _setup.FrameCount && (!file.IsDepth || _setup.Options.Depth);

        // An attempt that was interrupted may have had sequence.xml to judge by, which is gone now.
        if (!(isListed || isCalledFor) || _ledger.ListsAsEdited(file.Name))
        {
            return;
        }

        var camera = _sequence?.Camera ?? _setup!.Camera;
        if (WriteTimeOf(file.Name) <= endOfRender && RenderedForm.Fits(PathOf(file.Name), file, camera))
        {
            Enter(file.Name);
        }
        else if (isListed)
        {
            _ledger.Add(WrittenFile.WithUnknownContent(file.Name));
        }
    }

    /// <summary>Whether <c>sequence.xml</c> is, to the letter, what the folder's setup and frames would give.</summary>
    private bool IsSequenceFileAsRendered(string id)
    {
        if (_sequence is null || _setup is null || KeptFiles.IsLink(PathOf(Sequence.FileName)))
        {
            return false;
        }

        // A render lists all the frames that adjoin its own, so the user has taken out any that are missing.
        var listed = new FrameSpan(_sequence.Frames[0].Index, _sequence.Frames[^1].Index + 1);
        if (listed.End > _setup.FrameCount || WasRendered(listed.First - 1) || WasRendered(listed.End))
        {
            return false;
        }

        var rendered = listed.ToSequence(_folder, _setup, id);
        var text = XmlOutput.ToText(xml => SequenceXml.Write(xml, rendered));
        return File.ReadAllText(PathOf(Sequence.FileName)) == text;
    }

    private bool WasRendered(int frame) =>
        _ledger.Lists(Sequence.ImageName(frame))
        && (!_setup!.Options.Depth || _ledger.Lists(Sequence.DepthName(frame)));
}
