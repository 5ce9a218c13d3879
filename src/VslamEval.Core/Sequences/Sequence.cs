namespace VslamEval;

internal readonly record struct FrameRow(int Index, Timestamp Time, string Image, string? Depth = null);

/// <summary>What <c>sequence.xml</c> says.</summary>
/// <param name="Folder">Where it lies.</param>
/// <param name="Name">The setup's name.</param>
/// <param name="Id">A fingerprint of what was rendered, by which a log notices that its sequence has been replaced.</param>
/// <param name="Camera">The calibration.</param>
/// <param name="Frames">In rising time, with consecutive indices that need not start at 0.</param>
internal sealed record Sequence(string Folder, string Name, string? Id, Camera Camera, IReadOnlyList<FrameRow> Frames)
{
    public const string FileName = "sequence.xml";
    public const int MaxFrames = 1_000_000;

    public string TruthFolder => Path.Combine(Folder, "truth");

    public string TrajectoryFile => Path.Combine(TruthFolder, "trajectory.xml");

    public string SetupFile => Path.Combine(TruthFolder, "setup.xml");

    /// <summary>A recorded sequence has no scene.</summary>
    public bool IsRendered => File.Exists(SetupFile) || File.Exists(Path.Combine(Folder, "render.xml"));

    public string Range => $"{Frames[0].Index} to {Frames[^1].Index}";

    public static string ImageName(int index) => $"images/{index:D6}.png";

    public static string DepthName(int index) => $"depth/{index:D6}.pfm";

    public static Sequence Load(string folder)
    {
        var path = Path.Combine(folder, FileName);
        if (!File.Exists(path))
        {
            throw new Place(folder).Error(
                !Directory.Exists(folder) ? "no such sequence. Check the path, or make it with `vslameval render`."
                : Directory.Exists(Path.Combine(folder, "truth"))
                    ? $"there is no {FileName}, so its render has not finished. Run `vslameval render` again to resume it."
                : $"this is no sequence, as it has no {FileName}. Name a folder that `vslameval render` wrote."
            );
        }

        using var input = new XmlInput(path, "sequence");
        input.Root.Allow(["version", "name", "id"]);
        Camera? camera = null;
        var frames = new List<FrameRow>();
        foreach (var element in input.Children())
        {
            switch (element.Name)
            {
                case "camera":
                    camera = camera is null
                        ? CameraXml.Read(element)
                        : throw element.Error("<sequence> has a second <camera>. Keep one of them.");
                    break;
                case "frame":
                    frames.Add(ReadFrame(element, frames.Count > 0 ? frames[^1] : null));
                    break;
                default:
                    throw element.Misplaced("sequence", "camera", "frame");
            }
        }

        return camera is null || frames.Count == 0
            ? throw input.Root.Error("a sequence needs a <camera> and at least one <frame>. Render it again.")
            : new(
                folder,
                input.Root.OptionalText("name") ?? Path.GetFileName(Paths.Real(folder)),
                input.Root.OptionalText("id"),
                camera,
                frames
            );
    }

    public bool Has(int index) => index >= Frames[0].Index && index <= Frames[^1].Index;

    public FrameRow Require(int index, Place place) =>
        Has(index)
            ? Frame(index)
            : throw place.Error(
                $"there is no frame {index} in {Folder}, which has frames {Range}. Log the index that the reader gives."
            );

    /// <summary>The true pose of each frame that has one: all of a rendered sequence, and those of a recorded one that its truth reaches.</summary>
    public IEnumerable<Keyframe> TruePoses()
    {
        if (!IsRendered && !File.Exists(TrajectoryFile))
        {
            return [];
        }

        var (trajectory, times) = (TrajectoryXml.Load(TrajectoryFile), Frames.Select(frame => frame.Time).ToHashSet());
        return IsRendered
            ? Frames.Select(frame => new Keyframe(frame.Time, trajectory.At(frame.Time)))
            : trajectory.Keyframes.Where(keyframe => times.Contains(keyframe.Time));
    }

    public FrameRow Frame(int index) => Frames[index - Frames[0].Index];

    public FrameImage[] ReadImages(int index, PixelFormat format) =>
        ImageFile.Read(Path.Combine(Folder, Frame(index).Image), Camera.Width, Camera.Height, Camera.Eyes, format);

    public float[]? ReadDepth(int index) =>
        Frame(index).Depth is { } name ? DepthFile.Read(Path.Combine(Folder, name), Camera) : null;

    public void Save() => XmlOutput.Save(Path.Combine(Folder, FileName), xml =>
        {
            xml.Start("sequence").Set("version", 1).Set("name", Name).Set("id", Id);
            CameraXml.Write(xml, Camera);
            foreach (var frame in Frames)
            {
                xml.Start("frame")
                    .Set("index", frame.Index)
                    .Set("time", frame.Time.ToString())
                    .Set("image", frame.Image)
                    .Set("depth", frame.Depth)
                    .End();
            }

            xml.End();
        });

    private static FrameRow ReadFrame(Element element, FrameRow? previous)
    {
        element.Allow(["index", "time", "image", "depth"]);
        var row = new FrameRow(
            element.Integer("index", 0, MaxFrames - 1),
            element.Time("time"),
            element.Text("image"),
            element.OptionalText("depth")
        );
        return
            previous is { } before && (row.Index != before.Index + 1 || row.Time.Nanoseconds <= before.Time.Nanoseconds)
            ? throw element.Error(
                $"frame {row.Index} at {row.Time} s does not follow frame {before.Index} at {before.Time} s. Indices must count up by one, and times must rise."
            )
            : row;
    }
}
