using VslamEval.Files;
using VslamEval.Files.Xml;
using VslamEval.Rendering.Setups;

namespace VslamEval.Rendering.Sequences;

/// <summary>
/// A sequence's <c>render.xml</c>. It says what the images in the folder show and how they were made, and lists the
/// files that the render has written into the truth folder.
/// </summary>
/// <remarks>
/// Its checksum shows whether it has been edited. A release that keeps no <see cref="RenderLedger"/> writes the stamp
/// without one, so the checksum also shows that the ledger has every file that was rendered.
/// </remarks>
internal sealed class RenderStamp(string sequenceFolder)
{
    public const string FileName = "render.xml";

    /// <summary>Raise this whenever the same setup would give other pixels.</summary>
    private const int RendererRevision = 1;

    private const string RootName = "render";

    private readonly string _path = Path.Combine(sequenceFolder, FileName);

    /// <summary>The fingerprint in the stamp. It is null if there is none, or only another file of its name.</summary>
    public string? Id => Root is { Name: RootName } root && root.Has("povray") ? root.OptionalText("id") : null;

    /// <summary>Whether the latest render in the folder has kept a <see cref="RenderLedger"/>.</summary>
    public bool VouchesForLedger => Root?.Has("checksum") ?? false;

    private bool Exists => File.Exists(_path);

    private Element? Root => Exists ? XmlInput.RootOf(_path) : null;

    /// <summary>Whether the images share parses, or null if the folder has none of this identity.</summary>
    public bool? SharesParse(RenderIdentity identity)
    {
        if (Root is not { } stamp)
        {
            return null;
        }

        var isSame =
            stamp.OptionalText("id") == identity.Id
            && stamp.OptionalText("povray") == identity.RendererVersion
            && stamp.OptionalText("renderer") == $"{RendererRevision}";
        if (!isSame)
        {
            return null;
        }

        return stamp.OptionalText("parse") == RenderOptions.ParseShared;
    }

    /// <summary>The files of the truth, as the latest render has left them.</summary>
    public List<TruthFile> LoadFileList() => Exists ? FilesOf(XmlInput.Load(_path, RootName)) : [];

    /// <summary>The paths of the listed files that are gone or have been edited.</summary>
    public IEnumerable<string> ChangedFilesIn(string truthFolder) =>
        LoadFileList()
            .Where(file => !file.IsIntactIn(truthFolder))
            .Select(file => Path.Combine(truthFolder, file.Name));

    /// <summary>Writes the stamp, and keeps a copy of an earlier one that has been edited.</summary>
    public void Save(RenderIdentity identity, bool sharesParse, List<TruthFile> files, KeptFiles kept)
    {
        var parse = sharesParse ? RenderOptions.ParseShared : null;
        var text = new Content(identity.Id, identity.RendererVersion, $"{RendererRevision}", parse, files).ToText();
        if (Exists && File.ReadAllText(_path) == text)
        {
            return;
        }

        if (Exists && IsEdited())
        {
            kept.CopyAside(_path);
        }

        AtomicFile.WriteText(_path, text);
    }

    private static List<TruthFile> FilesOf(Element stamp) =>
        stamp
            .ChildrenNamed("file")
            .Select(file => new TruthFile(file.Text("name"), file.Text("hash")) { IsUsers = file.Flag("edited") })
            .ToList();

    private bool IsEdited()
    {
        var stamp = XmlInput.Load(_path, RootName);
        var content = new Content(
            stamp.OptionalText("id"),
            stamp.OptionalText("povray"),
            stamp.OptionalText("renderer"),
            stamp.OptionalText("parse"),
            FilesOf(stamp)
        );
        var asWritten = stamp.Has("checksum") ? content.ToText() : content.ToTextWith(checksum: null);
        return File.ReadAllText(_path) != asWritten;
    }

    /// <summary>All that a stamp says.</summary>
    private sealed record Content(string? Id, string? PovRay, string? Renderer, string? Parse, List<TruthFile> Files)
    {
        public string ToText() => ToTextWith(ContentHash.Of(ToTextWith(checksum: null)));

        public string ToTextWith(string? checksum) => XmlOutput.ToText(xml => Write(xml, checksum));

        private void Write(XmlOutput xml, string? checksum)
        {
            xml.Start(RootName)
                .Set("version", 1)
                .Set("id", Id)
                .Set("povray", PovRay)
                .Set("renderer", Renderer)
                .Set("parse", Parse)
                .Set("checksum", checksum);
            foreach (var file in Files)
            {
                var edited = file.IsUsers ? "true" : null;
                xml.Start("file").Set("name", file.Name).Set("hash", file.Hash).Set("edited", edited).End();
            }

            xml.End();
        }
    }
}
