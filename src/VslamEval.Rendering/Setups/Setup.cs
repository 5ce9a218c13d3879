using VslamEval.Calibrations;
using VslamEval.Cameras;
using VslamEval.Files;
using VslamEval.Files.Xml;
using VslamEval.Sequences;
using VslamEval.Trajectories;

namespace VslamEval.Rendering.Setups;

/// <summary>All that decides a sequence, with every source resolved.</summary>
internal sealed record Setup(string Name, Scene Scene, Camera Camera, Trajectory Trajectory, RenderOptions Options)
{
    /// <summary>The name under which <see cref="Save"/> writes a setup.</summary>
    public const string FileName = "setup.xml";

    private const string TrajectoryFileName = "trajectory.xml";

    /// <summary>The longest name of a folder on the usual file systems.</summary>
    private const int MaxNameBytes = 255;

    /// <summary>What reading the lens and a recorded trajectory has found.</summary>
    public IReadOnlyList<Warning> Warnings { get; init; } = [];

    public int FrameCount => (int)Trajectory.FrameCount(Camera.FrameRate);

    public MovingCamera MovingCamera => new(Camera, Trajectory);

    public static Setup Load(string path, Repository repository) => Read(XmlInput.Load(path, "setup"), repository);

    public static Setup Read(Element root, Repository repository)
    {
        root.Allow(["version", "name", "description"], ["scene", "camera", "trajectory", "options"]);
        var warnings = new List<Warning>();

        var name = ReadName(root);
        var scene = Scene.Read(root.RequiredChild("scene"), repository);
        var camera = ReadCamera(root.RequiredChild("camera"), repository, warnings.Add);
        var trajectory = ReadTrajectory(root.RequiredChild("trajectory"), camera, repository, warnings.Add);
        var options = ReadOptions(root.Child("options"), repository);
        return new Setup(name, scene, camera, trajectory, options) { Warnings = warnings };
    }

    public Timestamp FrameTime(int index) => Trajectory.FrameTime(index, Camera.FrameRate);

    /// <summary>Saves the setup and the trajectory that it names, with nothing left to a repository.</summary>
    public void Save(string folder)
    {
        TrajectoryXml.Save(Path.Combine(folder, TrajectoryFileName), Trajectory.Keyframes, Trajectory.IsSpline);
        XmlOutput.Save(Path.Combine(folder, FileName), xml =>
        {
            xml.Start("setup").Set("version", 1).Set("name", Name);
            Scene.Write(xml, folder);
            CameraXml.Write(xml, Camera);
            xml.Start("trajectory").Set("source", TrajectoryFileName).End();
            Options.Write(xml, Camera);
            xml.End();
        });
    }

    /// <summary>The name becomes that of the sequence's folder, unless the user chooses another.</summary>
    private static string ReadName(Element root)
    {
        var name = root.OptionalText("name") ?? Path.GetFileNameWithoutExtension(root.Place.File);
        if (TextFile.Utf8.GetByteCount(name) > MaxNameBytes)
        {
            throw root.Error($"the name has over {MaxNameBytes} bytes, too many for a folder. Shorten it.", "name");
        }

        var hasForbiddenCharacter = name.Any(character => character is '/' or '\\' || char.IsControl(character));
        if (name is "" or "." or ".." || hasForbiddenCharacter)
        {
            throw root.Error(
                $"the name \"{name}\" cannot be a folder's name. "
                    + "Use one without slashes, and choose the place with --out.",
                "name"
            );
        }

        return name;
    }

    private static Camera ReadCamera(Element element, Repository repository, Action<Warning> warn)
    {
        var camera = SetupCamera.Read(element, repository, warn);
        LensCoverage.Check(camera, element, warn);
        return camera;
    }

    private static Trajectory ReadTrajectory(
        Element element,
        Camera camera,
        Repository repository,
        Action<Warning> warn
    )
    {
        var trajectory = TrajectorySource.Read(element, repository, warn);
        var frameCount = trajectory.FrameCount(camera.FrameRate);
        if (frameCount > Sequence.MaxFrames)
        {
            throw element.Error(
                $"the trajectory makes {frameCount} frames, and the limit is {Sequence.MaxFrames}. "
                    + "Check that its times are in seconds."
            );
        }

        return trajectory;
    }

    private static RenderOptions ReadOptions(Element? element, Repository repository)
    {
        if (element is null)
        {
            return new RenderOptions();
        }

        return RenderOptions.Read(repository.Resolve(ItemKind.Options, element));
    }
}
