using System.Text.RegularExpressions;

namespace VslamEval.Rendering;

/// <summary>What decides a sequence's pixels: the fingerprint of its truth, and POV-Ray's version.</summary>
internal sealed record RenderIdentity(string Id, string PovRay);

/// <summary>
/// A sequence's folder while it is rendered. Its stamp says what the images in it show. Old images go before the
/// stamp changes, and <c>sequence.xml</c> comes last, so at whatever moment a render dies, nothing stale or partial can pass for whole.
/// </summary>
internal sealed partial class SequenceFolder
{
    // Raised when the same setup would give other pixels.
    private const int RendererRevision = 1;
    private const string Stamp = "render.xml";

    private readonly string _folder;
    private readonly Setup _setup;

    public SequenceFolder(string folder, Setup setup)
    {
        (_folder, _setup) = (folder, setup);
        if (File.Exists(folder))
        {
            throw new Place(folder).Error("this is a file, and a sequence is a folder. Choose another with --out.");
        }

        // In this order, since another worker may be writing the stamp and then the rest.
        string[] ours = [Sequence.FileName, "images", "truth", "depth", "lighting"];
        if (Array.Find(ours, name => Path.Exists(Path.Combine(folder, name))) is { } foreign && !File.Exists(StampFile))
        {
            throw new Place(folder).Error(
                $"\"{foreign}\" is here already, and `render` did not write it. Choose another folder with --out."
            );
        }
    }

    private string StampFile => Path.Combine(_folder, Stamp);

    private string Truth => Path.Combine(_folder, "truth");

    /// <summary>The files of a sequence's truth that are no longer what its images were rendered from.</summary>
    public static IEnumerable<string> ChangedTruth(Sequence sequence) =>
        Path.Combine(sequence.Folder, Stamp) is var stamp && File.Exists(stamp)
            ? XmlInput
                .Load(stamp, "render")
                .Children.Select(file =>
                    (Path: Path.Combine(sequence.TruthFolder, file.Text("name")), Hash: file.Text("hash"))
                )
                .Where(file => !File.Exists(file.Path) || ContentHash.OfFile(file.Path) != file.Hash)
                .Select(file => file.Path)
            : [];

    /// <summary>How the images here were made; null where they are not of this identity.</summary>
    public bool? SharesParse(RenderIdentity identity) =>
        File.Exists(StampFile)
        && XmlInput.RootOf(StampFile) is { } stamp
        && (stamp.OptionalText("id"), stamp.OptionalText("povray"), stamp.OptionalText("renderer"))
            == (identity.Id, identity.PovRay, $"{RendererRevision}")
            ? stamp.OptionalText("parse") == "shared"
            : null;

    /// <summary>Puts the truth in place, and returns how many frames of another setup had to go.</summary>
    public int Adopt(string newTruth, RenderIdentity identity, bool sharesParse)
    {
        var (stamp, same) = (
            File.Exists(StampFile) ? XmlInput.Load(StampFile, "render") : null,
            SharesParse(identity) is not null
        );
        var stale = same ? [] : Numbered("images", ".png");
        if (!same)
        {
            var written = stamp
                ?.ChildrenNamed("file")
                .Select(file => Path.GetFullPath(file.Text("name"), Path.GetFullPath(Truth)))
                .ToList()
                ?? [];
            Withdraw();
            stale
                .Concat(Numbered("depth", ".pfm"))
                .Concat(Lighting.Names.Select(name => Path.Combine(_folder, name)).Where(File.Exists))
                .ToList()
                .ForEach(File.Delete);
            written
                .FindAll(file => File.Exists(file) && Paths.IsInside(Paths.Real(file), Paths.Real(Truth)))
                .ForEach(File.Delete);
        }

        var files = Paths
            .FilesBelow(newTruth)
            .ConvertAll(name => (Name: name, Hash: ContentHash.OfFile(Path.Combine(newTruth, name))));
        XmlOutput.Save(StampFile, xml =>
        {
            xml.Start("render")
                .Set("version", 1)
                .Set("id", identity.Id)
                .Set("povray", identity.PovRay)
                .Set("renderer", RendererRevision)
                .Set("parse", sharesParse ? "shared" : null);
            files.ForEach(file => xml.Start("file").Set("name", file.Name).Set("hash", file.Hash).End());
            xml.End();
        });

        // Other workers may be reading those that are there.
        foreach (
            var (name, _) in files.Where(file =>
                Path.Combine(Truth, file.Name) is var path
                && (!File.Exists(path) || ContentHash.OfFile(path) != file.Hash)
            )
        )
        {
            using var from = File.OpenRead(Path.Combine(newTruth, name));
            AtomicFile.Write(Path.Combine(Truth, name), from.CopyTo, Path.GetDirectoryName(newTruth));
        }

        return stale.Count;
    }

    /// <summary>Locks should have kept other setups out, but some network file systems have none.</summary>
    public void Require(RenderIdentity identity) =>
        _ = SharesParse(identity)
            ?? throw new Place(_folder).Error(
                "another setup has taken this folder over during the render. Give each setup its own folder."
            );

    public void Store(RenderIdentity identity, string name, Action<Stream> write, string drafts) =>
        AtomicFile.Write(
            Path.Combine(_folder, name),
            stream =>
            {
                write(stream);
                Require(identity);
            },
            drafts
        );

    /// <summary>Marks the sequence as unfinished.</summary>
    public void Withdraw() => File.Delete(Path.Combine(_folder, Sequence.FileName));

    public bool HasFrame(int index) => HasImage(index) && (!_setup.Options.Depth || HasDepth(index));

    public bool HasDepth(int index) =>
        DepthFile.IsWhole(Path.Combine(_folder, Sequence.DepthName(index)), _setup.Camera);

    public bool HasImage(int index)
    {
        var path = Path.Combine(_folder, Sequence.ImageName(index));
        using var stream = File.Exists(path) ? File.OpenRead(path) : null;
        return stream is not null && PngWriter.IsWhole(stream);
    }

    [GeneratedRegex(@"\A[0-9]{6}\z")]
    private static partial Regex FrameNumber();

    private List<string> Numbered(string folder, string extension) =>
        !Directory.Exists(Path.Combine(_folder, folder))
            ? []
            :
            [
                .. Directory
                    .EnumerateFiles(Path.Combine(_folder, folder))
                    .Where(file =>
                        Path.GetExtension(file) == extension
                        && FrameNumber().IsMatch(Path.GetFileNameWithoutExtension(file))
                    ),
            ];
}
