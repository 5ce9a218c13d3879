using VslamEval.Files;
using VslamEval.Files.Xml;
using VslamEval.Trajectories;

namespace VslamEval.Rendering.Setups;

/// <summary>Writes a floor plan as a scene, with the setup that films a path through it.</summary>
internal static class FloorPlanSetup
{
    public const string SetupFile = "setup.xml";
    public const string SceneFile = "scene.pov";
    public const string TrajectoryFile = "trajectory.xml";

    /// <param name="pathOf">Gives the path at which to write the file of a name.</param>
    /// <param name="name">The name of the sequence.</param>
    /// <param name="walls">The walls of the plan.</param>
    /// <param name="tags">The landmarks on them.</param>
    /// <param name="cameraPath">The keyframes of the camera.</param>
    public static void Write(
        Func<string, string> pathOf,
        string name,
        IEnumerable<SceneWall> walls,
        IEnumerable<SceneTag> tags,
        IEnumerable<Keyframe> cameraPath
    )
    {
        var sceneText = RenderBackends.FloorPlanSceneText(walls, tags);
        AtomicFile.WriteText(pathOf(SceneFile), sceneText);
        TrajectoryXml.Save(pathOf(TrajectoryFile), cameraPath);
        XmlOutput.Save(pathOf(SetupFile), xml => WriteSetup(xml, name));
    }

    private static void WriteSetup(XmlOutput xml, string name)
    {
        xml.Start("setup").Set("version", 1).Set("name", AsFolderName(name));
        xml.Start("scene").Set("source", SceneFile).End();
        xml.Start("camera")
            .Set("type", "stereo")
            .Set("baseline", 0.12)
            .Set("width", 320)
            .Set("height", 240)
            .Set("fieldOfView", 80)
            .Set("frameRate", 10)
            .End();
        xml.Start("trajectory").Set("source", TrajectoryFile).End();
        xml.End();
    }

    private static string AsFolderName(string name) =>
        string.Concat(name.Select(character => char.IsLetterOrDigit(character) || character == '_' ? character : '-'));
}

/// <summary>A wall of a floor plan: the ends of its centre line on the floor, and its thickness in metres.</summary>
internal readonly record struct SceneWall(Vector3d From, Vector3d To, double Thickness);

/// <summary>A landmark of a floor plan, shown as a square tag whose pattern is made from its id.</summary>
internal readonly record struct SceneTag(Vector3d Position, Vector3d Normal, long Id);
