using System.Globalization;
using System.Text.RegularExpressions;

namespace VslamEval.Rendering;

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

    public SequenceFolder(string folder)
    {
        _folder = folder;
        if (File.Exists(folder))
        {
            throw new Place(folder).Error("this is a file, and a sequence is a folder. Choose another with --out.");
        }

        string[] ours = [Sequence.FileName, "images", "truth"];
        if (!File.Exists(StampFile) && Array.Find(ours, name => Path.Exists(Path.Combine(folder, name))) is { } foreign)
        {
            throw new Place(folder).Error($"\"{foreign}\" is here already, and `render` did not write it. Choose another folder with --out.");
        }
    }

    private string StampFile => Path.Combine(_folder, Stamp);

    private string Truth => Path.Combine(_folder, "truth");

    /// <summary>The files of a sequence's truth that are no longer what its images were rendered from.</summary>
    public static IEnumerable<string> ChangedTruth(Sequence sequence) => Path.Combine(sequence.Folder, Stamp) is var stamp && File.Exists(stamp)
        ? XmlInput.Load(stamp, "render").Children.Select(file => (Path: Path.Combine(sequence.TruthFolder, file.Text("name")), Hash: file.Text("hash")))
            .Where(file => !File.Exists(file.Path) || ContentHash.OfFile(file.Path) != file.Hash).Select(file => file.Path)
        : [];

    /// <summary>Puts the truth in place, and returns how many frames of another setup had to go.</summary>
    public int Adopt(string newTruth, string id, PovRay povRay)
    {
        var stamp = File.Exists(StampFile) ? XmlInput.Load(StampFile, "render") : null;
        var same = stamp?.OptionalText("id") == id && stamp.OptionalText("povray") == povRay.Version && stamp.OptionalText("renderer") == $"{RendererRevision}";
        var stale = same ? [] : ImageIndices().ToList();
        if (!same)
        {
            var written = stamp?.ChildrenNamed("file").Select(file => Path.GetFullPath(file.Text("name"), Path.GetFullPath(Truth))).ToList() ?? [];
            Withdraw();
            stale.ForEach(index => File.Delete(ImagePath(index)));
            written.FindAll(file => File.Exists(file) && Paths.IsInside(Paths.Real(file), Paths.Real(Truth))).ForEach(File.Delete);
        }

        XmlOutput.Save(StampFile, xml =>
        {
            xml.Start("render").Set("version", 1).Set("id", id).Set("povray", povRay.Version).Set("renderer", RendererRevision);
            Paths.FilesBelow(newTruth).ForEach(name => xml.Start("file").Set("name", name).Set("hash", ContentHash.OfFile(Path.Combine(newTruth, name))).End());
            xml.End();
        });
        foreach (var name in Paths.FilesBelow(newTruth))
        {
            Paths.CreateParent(Path.Combine(Truth, name));
            File.Move(Path.Combine(newTruth, name), Path.Combine(Truth, name), overwrite: true);
        }

        return stale.Count;
    }

    /// <summary>Marks the sequence as unfinished.</summary>
    public void Withdraw() => File.Delete(Path.Combine(_folder, Sequence.FileName));

    public string ImagePath(int index) => Path.Combine(_folder, Sequence.ImageName(index));

    public bool HasFrame(int index)
    {
        if (!File.Exists(ImagePath(index)))
        {
            return false;
        }

        using var stream = File.OpenRead(ImagePath(index));
        return PngWriter.IsWhole(stream);
    }

    private IEnumerable<int> ImageIndices() => !Directory.Exists(Path.Combine(_folder, "images")) ? [] : Directory.EnumerateFiles(Path.Combine(_folder, "images"))
        .Select(file => ImageName().Match(Path.GetFileName(file))).Where(match => match.Success).Select(match => int.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture));

    [GeneratedRegex(@"\A([0-9]{6})\.png\z")]
    private static partial Regex ImageName();
}
