using VslamEval.Files;
using VslamEval.Files.Xml;
using VslamEval.Trajectories;
using VslamEval.Trajectories.PoseFiles;
using VslamEval.Trajectories.PoseFiles.Columns;

namespace VslamEval.Rendering.Setups;

/// <summary>
/// Reads a setup's <c>trajectory</c> element. Its poses are keyframes of our own format or come from a recorded file,
/// and <see cref="TrajectoryPlacement"/> then puts them into the scene.
/// </summary>
internal static class TrajectorySource
{
    /// <summary>The attributes that say how to read a recorded file.</summary>
    private static readonly string[] RecordedFileAttributes =
    [
        "format",
        "columns",
        "times",
        "rate",
        "timeUnit",
        "quaternion",
        "invert",
        "conjugate",
        "relative",
        "lengthUnit",
    ];

    /// <summary>The range of <c>rate</c>, in poses a second.</summary>
    private static readonly Bounds RateBounds = new(1e-3, 1e5);

    public static Trajectory Read(Element element, Repository repository, Action<Warning> warn)
    {
        string[] generalAttributes = ["version", "description", "source", "interpolation"];
        element.Allow(
            [.. generalAttributes, .. RecordedFileAttributes, .. TrajectoryPlacement.Attributes],
            ["keyframe"]
        );
        XmlInput.CheckVersion(element);
        if (!element.Has("source"))
        {
            return ReadKeyframes(element, path: null);
        }

        var path = repository.Find(ItemKind.Trajectory, element.Text("source"), element.PlaceOf("source"));
        var isOurFormat = XmlInput.RootOf(path) is not null || Path.GetExtension(path) == ".xml";
        return isOurFormat ? ReadKeyframes(element, path) : ReadRecordedFile(element, path, warn);
    }

    /// <summary>Keyframes inside the element take the place of those in the file at <paramref name="path"/>.</summary>
    private static Trajectory ReadKeyframes(Element element, string? path)
    {
        if (Array.Find(RecordedFileAttributes, element.Has) is { } misplaced)
        {
            throw element.Error(
                $"{misplaced} is for a recorded file, such as one of TUM, EuRoC or KITTI. Remove it.",
                misplaced
            );
        }

        var trajectory =
            path is null || element.Children.Count > 0
                ? TrajectoryXml.Read(element.Without([.. TrajectoryPlacement.Attributes, "source"]))
                : TrajectoryXml.Load(path);
        return TrajectoryPlacement.Apply(trajectory, element, AxisConvention.Ours);
    }

    private static Trajectory ReadRecordedFile(Element element, string path, Action<Warning> warn)
    {
        var source = ReadPoseSource(element, path);
        var file = source.Load();
        if (element.Children.Count > 0)
        {
            throw element.Error("a trajectory has either a source or keyframes. Keep one of them.");
        }

        PositionsOnly.BelieveIdentities(file);
        if (!file.HasOrientations)
        {
            throw element.Error(
                $"{path} has positions only, and a camera needs orientations too. "
                    + "Add them to the file, or write keyframes with lookAt."
            );
        }

        RequireEitherTimesOrRate(element, path, file.IsTimed);
        var unit = file.IsTimed ? source.ChooseTimeUnit(file, TimeUnit.Of(file), "timeUnit") : UnitOfRate(element);
        var keyframes = PoseSource.KnownPoses(file.ToTimeline(unit));
        foreach (var warning in file.Warnings)
        {
            warn(warning);
        }

        if (keyframes.Count == 0)
        {
            throw new Place(path).Error("every pose of this file is lost. Name another.");
        }

        var axes = AxisConvention.Of(file.Format);
        if (AxesCheck.FindFault(keyframes, element, axes) is { } fault)
        {
            warn(fault);
        }

        return TrajectoryPlacement.Apply(new Trajectory(keyframes), element, axes);
    }

    private static PoseSource ReadPoseSource(Element element, string path)
    {
        var format = element.OptionalChoice<TrajectoryFormat>("format");
        var timesFile = element.Has("times") ? element.FilePath("times") : null;
        var unit = element.Has("timeUnit") ? TimeUnit.Named(element.Choice("timeUnit", TimeUnit.Names)) : null;
        return new PoseSource(path)
        {
            Format = format,
            Columns = element.Has("columns")
                ? ColumnList.Parse(element.Text("columns"), element.PlaceOf("columns"))
                : null,
            Options = OptionNames.Attributes,
            KeepsAxes = true,
            Times = timesFile,
            Unit = unit,
            Correction = ReadCorrection(element),
        };
    }

    private static PoseCorrection ReadCorrection(Element element) =>
        new()
        {
            WFirst = element.Has("quaternion") ? element.Choice("quaternion", "wxyz", "xyzw") == "wxyz" : null,
            Conjugate = element.Flag("conjugate"),
            Invert = element.Flag("invert"),
            LengthUnit = element.Has("lengthUnit")
                ? LengthUnit.Named(element.Choice("lengthUnit", LengthUnit.Names))
                : null,
            Relative = element.Flag("relative"),
        };

    private static void RequireEitherTimesOrRate(Element element, string path, bool fileHasTimes)
    {
        if (fileHasTimes && element.Has("rate"))
        {
            throw element.Error($"{path} has times. Remove rate.");
        }

        if (!fileHasTimes && !element.Has("rate"))
        {
            throw element.Error(
                $"{path} has no times. Give its poses a second, as in rate=\"10\", or a file with times=\"...\"."
            );
        }
    }

    /// <summary>A file without times numbers its poses, so its unit of time is the interval between two.</summary>
    private static TimeUnit UnitOfRate(Element element)
    {
        var posesPerSecond = (decimal)element.Real("rate", RateBounds);
        return TimeUnit.Second with { Seconds = 1 / posesPerSecond };
    }
}
