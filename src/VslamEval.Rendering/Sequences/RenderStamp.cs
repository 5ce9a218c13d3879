using VslamEval.Files.Xml;
using VslamEval.Rendering.Setups;

namespace VslamEval.Rendering.Sequences;

/// <summary>
/// A sequence's <c>render.xml</c>. It says what the images in the folder show and how they were made, and lists the
/// files that the render has written into the truth folder.
/// </summary>
internal sealed class RenderStamp(string sequenceFolder)
{
    /// <summary>Raise this whenever the same setup would give other pixels.</summary>
    private const int RendererRevision = 1;

    private const string RootName = "render";

    private readonly string _path = Path.Combine(sequenceFolder, "render.xml");

    public bool Exists => File.Exists(_path);

    /// <summary>Whether the images share parses, or null if the folder has none of this identity.</summary>
    public bool? SharesParse(RenderIdentity identity)
    {
        if (!Exists || XmlInput.RootOf(_path) is not { } stamp)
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

    /// <summary>The elements that list the files of the truth, each with its <c>name</c> and <c>hash</c>.</summary>
    public IEnumerable<Element> LoadFileList() => Exists ? XmlInput.Load(_path, RootName).ChildrenNamed("file") : [];

    /// <summary>The paths of the listed files that are gone or have been edited.</summary>
    public IEnumerable<string> ChangedFilesIn(string truthFolder)
    {
        if (!Exists)
        {
            return [];
        }

        return XmlInput
            .Load(_path, RootName)
            .Children.Select(file => new TruthFile(file.Text("name"), file.Text("hash")))
            .Where(file => !file.IsIntactIn(truthFolder))
            .Select(file => Path.Combine(truthFolder, file.Name));
    }

    public void Save(RenderIdentity identity, bool sharesParse, IEnumerable<TruthFile> files)
    {
        XmlOutput.Save(_path, xml =>
        {
            xml.Start(RootName)
                .Set("version", 1)
                .Set("id", identity.Id)
                .Set("povray", identity.RendererVersion)
                .Set("renderer", RendererRevision)
                .Set("parse", sharesParse ? RenderOptions.ParseShared : null);
            foreach (var file in files)
            {
                xml.Start("file").Set("name", file.Name).Set("hash", file.Hash).End();
            }

            xml.End();
        });
    }
}
