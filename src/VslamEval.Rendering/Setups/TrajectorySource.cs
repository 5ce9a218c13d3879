namespace VslamEval.Rendering;

/// <summary>A setup's <c>trajectory</c> element: keyframes of ours or a recorded file, trimmed, turned to our axes, and placed in the scene.</summary>
internal static class TrajectorySource
{
    private static readonly string[] FileOptions = ["format", "times", "rate", "timeUnit", "quaternion", "invert"];
    private static readonly string[] Options = ["from", "to", "worldAxes", "cameraAxes", "scale", "turn", "start"];

    public static Trajectory Read(Element element, Repository repository, Action<Warning> warn)
    {
        element.Allow(["version", "description", "source", "interpolation", .. FileOptions, .. Options], ["keyframe"]);
        XmlInput.CheckVersion(element);
        var path = element.Has("source")
            ? repository.Find(ItemKind.Trajectory, element.Text("source"), element.PlaceOf("source"))
            : null;
        if (path is null || XmlInput.RootOf(path) is not null || Path.GetExtension(path) == ".xml")
        {
            return Array.Find(FileOptions, element.Has) is { } option
                ? throw element.Error($"{option} is for a TUM, EuRoC or KITTI file. Remove it.", option)
                : Place(
                    path is null || element.Children.Count > 0
                        ? TrajectoryXml.Read(element.Without([.. Options, "source"]))
                        : TrajectoryXml.Load(path),
                    element,
                    "x y z",
                    "x y z"
                );
        }

        var source = new PoseSource(path)
        {
            Format = element.OptionalChoice<TrajectoryFormat>("format"),
            Times = element.Has("times") ? element.FilePath("times") : null,
            Unit = element.Has("timeUnit") ? TimeUnit.Named(element.Choice("timeUnit", TimeUnit.Names)) : null,
            Correction = new()
            {
                WFirst = element.Has("quaternion") ? element.Choice("quaternion", "wxyz", "xyzw") == "wxyz" : null,
                Invert = element.Flag("invert"),
            },
        };
        var file = source.Load();
        if (element.Children.Count > 0 || file.IsTimed == element.Has("rate"))
        {
            throw element.Error(
                element.Children.Count > 0 ? "a trajectory has either a source or keyframes. Keep one of them."
                : file.IsTimed ? $"{path} has times. Remove rate."
                : $"{path} has no times. Give its poses a second, as in rate=\"10\", or a file with times=\"...\"."
            );
        }

        var unit = file.IsTimed
            ? source.Settle(file, TimeUnit.Of(file), "timeUnit")
            : TimeUnit.Second with
            {
                Seconds = 1 / (decimal)element.Real("rate", new(1e-3, 1e5)),
            };
        var keyframes = PoseSource.Known(file.ToTimeline(unit));
        file.Warnings.ForEach(warn);
        if (keyframes.Count == 0)
        {
            throw new Place(path).Error("every pose of this file is lost. Name another.");
        }

        // KITTI's world is its first camera, with y down; TartanAir's world and camera have x forward, y right and z down.
        return file.Format switch
        {
            TrajectoryFormat.Kitti => Place(new(keyframes), element, "x z -y", "x y z"),
            TrajectoryFormat.TartanAir => Place(new(keyframes), element, "y x -z", "y z x"),
            _ => Place(new(keyframes), element, "x y z", "x y z"),
        };
    }

    private static Trajectory Place(Trajectory trajectory, Element element, string worldAxes, string cameraAxes)
    {
        trajectory = TrajectoryXml.IsSpline(element) is { } isSpline ? new(trajectory.Keyframes, isSpline) : trajectory;
        if (!Options.Any(element.Has) && worldAxes == "x y z")
        {
            return trajectory;
        }

        var keyframes = Trim(trajectory, element);
        var worldFromFile =
            Rotation.Exp(double.DegreesToRadians(element.Real("turn", Bounds.Any, 0)) * Vector3d.UnitZ)
            * Axes(element, "worldAxes", worldAxes);
        var (fileFromCamera, scale) = (
            Axes(element, "cameraAxes", cameraAxes).Inverse(),
            element.Real("scale", Bounds.Positive, 1)
        );
        var shift = element.Has("start")
            ? element.Vector("start") - scale * (worldFromFile * keyframes[0].WorldFromCamera.Translation)
            : default;
        return new(
            keyframes.ConvertAll(keyframe =>
                keyframe with
                {
                    WorldFromCamera = new(
                        worldFromFile * keyframe.WorldFromCamera.Rotation * fileFromCamera,
                        scale * (worldFromFile * keyframe.WorldFromCamera.Translation) + shift
                    ),
                }
            ),
            trajectory.IsSpline
        );
    }

    private static List<Keyframe> Trim(Trajectory trajectory, Element element)
    {
        var length = trajectory.End.SecondsSince(trajectory.Start);
        var from = element.Real("from", new(0, length), 0);
        Timestamp At(double seconds) =>
            seconds >= length ? trajectory.End : new(trajectory.Start.Nanoseconds + (long)Math.Round(seconds * 1e9));
        var (first, last) = (At(from), At(element.Real("to", new(from, double.MaxValue), length)));
        var inside = trajectory
            .Keyframes.Select(keyframe => keyframe.Time)
            .Where(time => time.Nanoseconds > first.Nanoseconds && time.Nanoseconds < last.Nanoseconds);
        return
        [
            .. inside.Prepend(first).Append(last).Distinct().Select(time => new Keyframe(time, trajectory.At(time))),
        ];
    }

    /// <summary>Ours from the file's, given as our x, y and z in terms of its axes.</summary>
    private static Rotation Axes(Element element, string attribute, string fallback)
    {
        Vector3d[] rows =
        [
            .. (element.OptionalText(attribute) ?? fallback)
                .ToLowerInvariant()
                .Split([' ', ',', '\t'], StringSplitOptions.RemoveEmptyEntries)
                .Select(axis =>
                    (axis.StartsWith('-') ? -1 : 1)
                    * axis.TrimStart('-', '+') switch
                    {
                        "x" => Vector3d.UnitX,
                        "y" => Vector3d.UnitY,
                        "z" => Vector3d.UnitZ,
                        _ => default,
                    }
                ),
        ];
        return rows is [var x, var y, var z] && new Matrix3d(x, y, z) is { Determinant: > 0 } matrix
            ? Rotation.FromMatrix(matrix)
            : throw element.Error(
                $"{attribute}=\"{element.Text(attribute)}\" is no right-handed set of axes. Name each of x, y and z once, as in \"x z -y\"; if it mirrors, negate one.",
                attribute
            );
    }
}
