using System.Text.RegularExpressions;
using VslamEval.Files;
using VslamEval.Files.Xml;
using VslamEval.Imaging;
using VslamEval.Rendering.Setups;
using VslamEval.Rendering.Views;
using VslamEval.Sequences;

namespace VslamEval.Rendering.Sequences;

/// <summary>
/// A sequence's folder while it is rendered. Its <see cref="RenderStamp"/> says what the images in it show. Old images
/// are deleted before the stamp changes, and <c>sequence.xml</c> is written last. So at whatever moment a render dies,
/// nothing stale or partial can pass for a whole sequence.
/// </summary>
internal sealed partial class SequenceFolder
{
    public const string TruthFolderName = "truth";

    private const string ImageFolderName = "images";
    private const string DepthFolderName = "depth";

    private static readonly string[] NamesThatWeWrite =
    [
        Sequence.FileName,
        ImageFolderName,
        TruthFolderName,
        DepthFolderName,
        LightingFiles.Folder,
    ];

    private readonly string _folder;
    private readonly Setup _setup;
    private readonly RenderStamp _stamp;

    private SequenceFolder(string folder, Setup setup)
    {
        _folder = folder;
        _setup = setup;
        _stamp = new RenderStamp(folder);
    }

    private string TruthFolder => PathOf(TruthFolderName);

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
        if (present is not null && !folder._stamp.Exists)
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

    /// <summary>Puts a new truth in place, and returns how many frames of another setup had to be deleted.</summary>
    public int Adopt(string draftFolder, RenderIdentity identity, bool sharesParse)
    {
        // The whole stamp is read in any case, so that a damaged one is reported.
        var earlierTruth = _stamp.LoadFileList();
        var staleFrames = 0;
        if (!HasIdentity(identity))
        {
            staleFrames = DeleteEarlierRender(earlierTruth);
        }

        var files = TruthFile.AllIn(draftFolder);
        _stamp.Save(identity, sharesParse, files);
        CopyTruth(draftFolder, files);
        return staleFrames;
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
    public void MarkUnfinished() => File.Delete(PathOf(Sequence.FileName));

    /// <summary>Whether all the images that the setup asks for are there for a frame, and whole.</summary>
    public bool HasFrame(int frame) => HasImage(frame) && (!_setup.Options.Depth || HasDepth(frame));

    public bool HasDepth(int frame) => DepthFile.IsWhole(PathOf(Sequence.DepthName(frame)), _setup.Camera);

    public bool HasImage(int frame)
    {
        var path = PathOf(Sequence.ImageName(frame));
        if (!File.Exists(path))
        {
            return false;
        }

        using var stream = File.OpenRead(path);
        return PngWriter.IsWhole(stream);
    }

    [GeneratedRegex(@"\A[0-9]{6}\z")]
    private static partial Regex FrameNumber();

    private bool HasIdentity(RenderIdentity identity) => SharesParse(identity) is not null;

    /// <summary>Deletes what a render writes, leaves other files alone, and returns the number of frames.</summary>
    private int DeleteEarlierRender(IEnumerable<Element> earlierTruth)
    {
        var images = FrameFiles(ImageFolderName, ".png");
        var truthFolder = Path.GetFullPath(TruthFolder);
        var listedPaths = earlierTruth.Select(file => Path.GetFullPath(file.Text("name"), truthFolder)).ToList();

        MarkUnfinished();
        var depthImages = FrameFiles(DepthFolderName, ".pfm");
        var lighting = LightingFiles.All.Select(PathOf).Where(File.Exists).ToList();
        DeleteAll([.. images, .. depthImages, .. lighting]);

        // A name in the stamp, or a link, could lead out of the folder.
        DeleteAll(listedPaths.FindAll(IsFileInsideTruth));
        return images.Count;
    }

    private bool IsFileInsideTruth(string path) =>
        File.Exists(path) && Paths.IsInside(Paths.FollowLinks(path), Paths.FollowLinks(TruthFolder));

    private static void DeleteAll(List<string> paths)
    {
        foreach (var path in paths)
        {
            File.Delete(path);
        }
    }

    /// <summary>The files of a subfolder that are named after a frame.</summary>
    private List<string> FrameFiles(string subfolder, string extension)
    {
        var folder = PathOf(subfolder);
        if (!Directory.Exists(folder))
        {
            return [];
        }

        return Directory
            .EnumerateFiles(folder)
            .Where(file => Path.GetExtension(file) == extension)
            .Where(file => FrameNumber().IsMatch(Path.GetFileNameWithoutExtension(file)))
            .ToList();
    }

    /// <summary>Files that are right already stay untouched, since other workers may be reading them.</summary>
    private void CopyTruth(string draftFolder, List<TruthFile> files)
    {
        var scratchFolder = Path.GetDirectoryName(draftFolder);
        foreach (var file in files)
        {
            if (file.IsIntactIn(TruthFolder))
            {
                continue;
            }

            using var draft = File.OpenRead(Path.Combine(draftFolder, file.Name));
            AtomicFile.Write(Path.Combine(TruthFolder, file.Name), draft.CopyTo, scratchFolder);
        }
    }
}
