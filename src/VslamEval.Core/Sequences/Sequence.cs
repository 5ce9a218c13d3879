using VslamEval.Files;
using VslamEval.Files.Xml;
using VslamEval.Imaging;
using VslamEval.Trajectories;

namespace VslamEval.Sequences;

/// <summary>
/// A rendered or recorded sequence: a folder with <c>sequence.xml</c>, the images, and the truth in <c>truth/</c>. This
/// record holds what <c>sequence.xml</c> says, and reads the other files on demand.
/// </summary>
/// <param name="Folder">The sequence's folder.</param>
/// <param name="Name">The name of its setup, or of the recording.</param>
/// <param name="Id">A fingerprint of its content, by which a log notices that its sequence has been replaced.</param>
/// <param name="Camera">The calibration.</param>
/// <param name="Frames">The frames in rising time. Their indices are consecutive, and need not start at 0.</param>
internal sealed record Sequence(string Folder, string Name, string? Id, Camera Camera, IReadOnlyList<FrameRow> Frames)
{
    public const string FileName = "sequence.xml";

    /// <summary>As many frames as the six digits of an image's name can count.</summary>
    public const int MaxFrames = 1_000_000;

    private const string TruthFolderName = "truth";

    public string TruthFolder => Path.Combine(Folder, TruthFolderName);

    public string TrajectoryFile => Path.Combine(TruthFolder, "trajectory.xml");

    public string SetupFile => Path.Combine(TruthFolder, "setup.xml");

    /// <summary>Whether the sequence was rendered from a scene. A recorded sequence has none.</summary>
    public bool IsRendered => File.Exists(SetupFile) || File.Exists(Path.Combine(Folder, "render.xml"));

    /// <summary>
    /// Whether the true poses have orientations. A recording's truth may have positions only, such as a laser
    /// tracker's. Each rotation is then the identity, and means nothing.
    /// </summary>
    public bool HasTrueOrientations { get; init; } = true;

    /// <summary>Whether the frames have depth images, which were either rendered or measured.</summary>
    public bool HasDepth => Frames[0].Depth is not null;

    /// <summary>The scale of a result that states none. A baseline or a depth image gives a system metres.</summary>
    public MapScale DefaultScale => Camera.IsStereo || HasDepth ? MapScale.Metric : MapScale.Unknown;

    /// <summary>The frames' indices in words, for messages.</summary>
    public string IndexRange => $"{Frames[0].Index} to {Frames[^1].Index}";

    public static string ImageName(int index) => $"images/{index:D6}.png";

    public static string DepthName(int index) => $"depth/{index:D6}.pfm";

    public static Sequence Load(string folder)
    {
        var path = Path.Combine(folder, FileName);
        if (!File.Exists(path))
        {
            throw new Place(folder).Error(ExplainMissingFile(folder));
        }

        return Limits.WithinMemory(new Place(path), () => SequenceXml.Load(path, folder));
    }

    /// <summary>Writes <c>sequence.xml</c>, whose presence marks the sequence as whole.</summary>
    public void Save() => XmlOutput.Save(Path.Combine(Folder, FileName), xml => SequenceXml.Write(xml, this));

    /// <summary>Whether there is a frame of this index.</summary>
    public bool Has(int index) => index >= Frames[0].Index && index <= Frames[^1].Index;

    /// <summary>The frame of this index, which the sequence must have.</summary>
    public FrameRow Frame(int index) => Frames[index - Frames[0].Index];

    /// <summary>The frame that a log names at <paramref name="place"/>, or an error there if it is missing.</summary>
    public FrameRow Require(int index, Place place)
    {
        if (!Has(index))
        {
            throw place.Error(
                $"there is no frame {index} in {Folder}, which has frames {IndexRange}. "
                    + "Log the index that the reader gives."
            );
        }

        return Frame(index);
    }

    /// <summary>
    /// The true pose of each frame that has one: all frames of a rendered sequence, and those of a recorded one that
    /// its truth reaches.
    /// </summary>
    public IEnumerable<Keyframe> TruePoses()
    {
        if (!IsRendered && !File.Exists(TrajectoryFile))
        {
            return [];
        }

        var trajectory = TrajectoryXml.Load(TrajectoryFile);
        if (IsRendered)
        {
            return Frames.Select(frame => new Keyframe(frame.Time, trajectory.At(frame.Time)));
        }

        // An import stores a keyframe for each frame that has a truth. Interpolating would invent one for the others.
        var frameTimes = Frames.Select(frame => frame.Time).ToHashSet();
        return trajectory.Keyframes.Where(keyframe => frameTimes.Contains(keyframe.Time));
    }

    /// <summary>
    /// A frame's images as they are stored, without noise: the left one, and for stereo the right one.
    /// </summary>
    public FrameImage[] ReadImages(int index, PixelFormat format)
    {
        var path = Path.Combine(Folder, Frame(index).Image);
        return ImageFile.Read(path, Camera.Width, Camera.Height, Camera.CameraCount, format);
    }

    /// <summary>The left image's depth in metres, by rows; null if the sequence has none.</summary>
    public float[]? ReadDepth(int index)
    {
        var name = Frame(index).Depth;
        return name is null ? null : DepthFile.Read(Path.Combine(Folder, name), Camera);
    }

    private static string ExplainMissingFile(string folder)
    {
        if (!Directory.Exists(folder))
        {
            return "no such sequence. Check the path, or make it with `vslameval render`.";
        }

        if (Directory.Exists(Path.Combine(folder, TruthFolderName)))
        {
            return $"there is no {FileName}, so its render has not finished. "
                + "Run `vslameval render` again to resume it.";
        }

        return $"this is no sequence, as it has no {FileName}. Name a folder that `vslameval render` wrote.";
    }
}
