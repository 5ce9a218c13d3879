using System.Text;

namespace VslamEval.Rendering;

/// <summary>A floor plan as a scene, and the setup that films a path through it.</summary>
internal static class FloorPlanSetup
{
    public const string SetupFile = "setup.xml";
    public const string SceneFile = "scene.pov";
    public const string TrajectoryFile = "trajectory.xml";

    // Everything glows in its own colour, so that no room is dark and no light is traced.
    private const string Head = """
        // A floor plan, 2.6 m high. Every surface has a pattern that never repeats, and every landmark a tag made from its id.
        #version 3.7;
        global_settings { assumed_gamma 1 }
        #default { finish { ambient 0 diffuse 0 emission 1 } }

        #macro Tiles(Size, Hue, Turn)
          cells color_map { [0 srgb 0.15 * Hue] [0.5 srgb 0.7 * Hue] [1 srgb 0.5 * Hue + 0.5] } scale Size rotate Turn
        #end

        // Coarse tiles for a far camera, and fine ones for a near one.
        #macro Pattern(Hue, Turn)
          pigment { average pigment_map { [3 Tiles(0.55, Hue, Turn)] [2 Tiles(0.16, Hue, 2 * Turn)] } }
        #end

        #macro Wall(From, To, Thickness)
          #local Half = Thickness / 2;
          box {
            <-Half, 0, -Half>, <vlength(To - From) + Half, 2.6, Half>
            rotate -degrees(atan2(To.z - From.z, To.x - From.x)) * y translate From
            Pattern(<0.9, 0.8, 0.62>, <23, 37, 11>)
          }
        #end

        #macro Tag(Place, Normal, Id)
          union {
            box { <-0.1, -0.1, 0>, <0.1, 0.1, 0.002> pigment { rgb 1 } }
            box { <-0.08, -0.08, 0>, <0.08, 0.08, 0.003> pigment { cells color_map { [0.55 rgb 0] [0.55 rgb 1] } translate <mod(Id, 997) * 7, floor(Id / 997) * 7, 0.5> scale 0.16 / 6 } }
            rotate degrees(atan2(Normal.x, Normal.z)) * y translate Place
          }
        #end

        plane { y, 0 Pattern(<0.55, 0.62, 0.72>, <17, 29, 41>) }
        plane { -y, -2.6 Pattern(<0.85, 0.85, 0.85>, <43, 13, 31>) }


        """;

    /// <param name="pathOf">Gives each file's place.</param>
    /// <param name="name">Of the sequence.</param>
    /// <param name="walls">Each one's centre line on the floor, and its thickness.</param>
    /// <param name="tags">Each landmark.</param>
    /// <param name="path">Of the camera.</param>
    public static void Write(
        Func<string, string> pathOf,
        string name,
        IEnumerable<(Vector3d From, Vector3d To, double Thickness)> walls,
        IEnumerable<(Vector3d At, Vector3d Normal, long Id)> tags,
        IEnumerable<Keyframe> path
    )
    {
        static string Vector(Vector3d v) =>
            PovSource.Vector(PovAxes.Swap(new(Math.Round(v.X, 6), Math.Round(v.Y, 6), Math.Round(v.Z, 6))));
        var scene = new StringBuilder(Head)
            .AppendJoin(
                "",
                walls.Select(wall => $"Wall({Vector(wall.From)}, {Vector(wall.To)}, {Number.Format(wall.Thickness)})\n")
            )
            .AppendJoin(
                "",
                tags.Select(tag => $"Tag({Vector(tag.At)}, {Vector(tag.Normal)}, {Number.Format(tag.Id)})\n")
            );
        AtomicFile.WriteText(pathOf(SceneFile), scene.ToString());
        TrajectoryXml.Save(pathOf(TrajectoryFile), path);
        XmlOutput.Save(pathOf(SetupFile), xml =>
        {
            xml.Start("setup")
                .Set("version", 1)
                .Set("name", string.Concat(name.Select(c => char.IsLetterOrDigit(c) || c == '_' ? c : '-')));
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
        });
    }
}
