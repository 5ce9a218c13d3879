using VslamEval.Cameras;
using VslamEval.Files;
using VslamEval.Files.Xml;

namespace VslamEval.Sequences;

/// <summary>
/// Reads and writes <c>sequence.xml</c>, which has one camera and at least one frame:
/// <code><![CDATA[
/// <sequence version="1" name="room-loop" id="...">
///   <camera .../>
///   <frame index="0" time="0" image="images/000000.png" depth="depth/000000.pfm"/>
/// </sequence>
/// ]]></code>
/// Version 2 adds <c>truth="positions"</c>, for a truth without orientations. Only such a sequence is written as
/// version 2, since an older release would score against its identity rotations.
/// </summary>
internal static class SequenceXml
{
    private const string TruthOfPoses = "poses";
    private const string TruthOfPositions = "positions";

    public static Sequence Load(string path, string folder)
    {
        using var input = new XmlInput(path, "sequence");
        var root = input.Root.Allow(["version", "name", "id", "truth"]);

        Camera? camera = null;
        var frames = new List<FrameRow>();
        foreach (var element in input.Children())
        {
            switch (element.Name)
            {
                case "camera" when camera is not null:
                    throw element.Error("<sequence> has a second <camera>. Keep one of them.");
                case "camera":
                    camera = CameraXml.Read(element);
                    break;
                case "frame":
                    frames.Add(ReadFrame(element, earlierFrames: frames));
                    break;
                default:
                    throw element.Misplaced("sequence", "camera", "frame");
            }
        }

        if (camera is null || frames.Count == 0)
        {
            throw root.Error("a sequence needs a <camera> and at least one <frame>. Render it again.");
        }

        var name = root.OptionalText("name") ?? Path.GetFileName(Paths.FollowLinks(folder));
        var truth = root.Has("truth") ? root.Choice("truth", TruthOfPoses, TruthOfPositions) : TruthOfPoses;
        return new Sequence(folder, name, root.OptionalText("id"), camera, frames)
        {
            HasTrueOrientations = truth == TruthOfPoses,
        };
    }

    public static void Write(XmlOutput xml, Sequence sequence)
    {
        xml.Start("sequence")
            .Set("version", sequence.HasTrueOrientations ? 1 : 2)
            .Set("name", sequence.Name)
            .Set("id", sequence.Id)
            .Set("truth", sequence.HasTrueOrientations ? null : TruthOfPositions);
        CameraXml.Write(xml, sequence.Camera);
        foreach (var frame in sequence.Frames)
        {
            xml.Start("frame")
                .Set("index", frame.Index)
                .Set("time", frame.Time.ToString())
                .Set("image", frame.Image)
                .Set("depth", frame.Depth)
                .End();
        }

        xml.End();
    }

    private static FrameRow ReadFrame(Element element, List<FrameRow> earlierFrames)
    {
        element.Allow(["index", "time", "image", "depth"]);
        var frame = new FrameRow(
            Index: element.Integer("index", min: 0, max: Sequence.MaxFrames - 1),
            Time: element.Time("time"),
            Image: element.Text("image"),
            Depth: element.OptionalText("depth")
        );
        if (earlierFrames.Count == 0)
        {
            return frame;
        }

        var previous = earlierFrames[^1];
        if (frame.Index != previous.Index + 1 || frame.Time.Nanoseconds <= previous.Time.Nanoseconds)
        {
            throw element.Error(
                $"frame {frame.Index} at {frame.Time} s does not follow frame {previous.Index} at {previous.Time} s. "
                    + "Indices must count up by one, and times must rise."
            );
        }

        return frame;
    }
}
