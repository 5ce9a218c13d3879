namespace VslamEval.Rendering;

/// <summary>All that decides a sequence, with every source resolved.</summary>
internal sealed record Setup(string Name, Scene Scene, Camera Camera, Trajectory Trajectory, RenderOptions Options)
{
    /// <summary>What reading the lens and a recorded trajectory found.</summary>
    public IReadOnlyList<Warning> Warnings { get; init; } = [];

    public int FrameCount => (int)Trajectory.FrameCount(Camera.FrameRate);

    public MovingCamera MovingCamera => new(Camera, Trajectory);

    public static Setup Load(string path, Repository repository) => Read(XmlInput.Load(path, "setup"), repository);

    public static Setup Read(Element root, Repository repository)
    {
        root.Allow(["version", "name", "description"], ["scene", "camera", "trajectory", "options"]);
        var name = root.OptionalText("name") ?? Path.GetFileNameWithoutExtension(root.Place.File);
        if (name is "" or "." or ".." || name.Any(c => c is '/' or '\\' || char.IsControl(c)))
        {
            throw root.Error(
                $"the name \"{name}\" cannot be a folder's name. Use one without slashes, and choose the place with --out.",
                "name"
            );
        }

        var scene = Scene.Read(root.RequiredChild("scene"), repository);
        var (cameraElement, cameraSource) = repository.Split(ItemKind.Camera, root.RequiredChild("camera"));
        var camera = CameraXml.Read(cameraElement, cameraSource);
        var warnings = new List<Warning>();
        var blind = Enumerable
            .Range(0, 41 * 31)
            .Average(i =>
                camera.RayOf(new(i % 41 * (camera.Width - 1) / 40.0, i / 41 * (camera.Height - 1) / 30.0)) is null
                    ? 100.0
                    : 0
            );
        if (blind > 0)
        {
            const string Cause = "they lie beyond 89 degrees from the axis, or beyond where its polynomial turns back";
            warnings.Add(
                blind < 80
                    ? new(
                        "no-ray",
                        $"The lens has no ray for about {Math.Ceiling(blind)}% of the pixels: {Cause}. They are black."
                    )
                    : throw cameraElement.Error(
                        $"the lens has no ray for most pixels: {Cause}. Check its coefficients and the focal length."
                    )
            );
        }

        var trajectoryElement = root.RequiredChild("trajectory");
        var trajectory = TrajectorySource.Read(trajectoryElement, repository, warnings.Add);
        if (trajectory.FrameCount(camera.FrameRate) is > Sequence.MaxFrames and var frames)
        {
            throw trajectoryElement.Error(
                $"the trajectory makes {frames} frames, and the limit is {Sequence.MaxFrames}. Check that its times are in seconds."
            );
        }

        var options = root.Child("options") is { } element
            ? RenderOptions.Read(repository.Resolve(ItemKind.Options, element))
            : new();
        return new(name, scene, camera, trajectory, options) { Warnings = warnings };
    }

    public Timestamp FrameTime(int index) => Trajectory.FrameTime(index, Camera.FrameRate);

    /// <summary>Saves <c>setup.xml</c> and the <c>trajectory.xml</c> that it names, with nothing left to a repository or a default.</summary>
    public void Save(string folder)
    {
        TrajectoryXml.Save(Path.Combine(folder, "trajectory.xml"), Trajectory.Keyframes, Trajectory.IsSpline);
        XmlOutput.Save(Path.Combine(folder, "setup.xml"), xml =>
        {
            xml.Start("setup").Set("version", 1).Set("name", Name);
            Scene.Write(xml, folder);
            CameraXml.Write(xml, Camera);
            xml.Start("trajectory").Set("source", "trajectory.xml").End();
            Options.Write(xml, Camera);
            xml.End();
        });
    }
}
