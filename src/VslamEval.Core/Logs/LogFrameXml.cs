using VslamEval.Files;
using VslamEval.Files.Xml;
using VslamEval.Geometry;

namespace VslamEval.Logs;

/// <summary>
/// Reads and writes the <c>frame</c> element of a log. Every child is optional, and all but the pose may repeat:
/// <code><![CDATA[
/// <frame index="0" map="0" seconds="0.012">
///   <pose x="0" y="0" z="0" qw="1" qx="0" qy="0" qz="0" covariance="..."/>
///   <feature id="7" u="101.5" v="80"/>
///   <measurement id="3" u="210.2" v="95.1" uRight="190.4"/>
///   <landmark id="7" x="-1.3" y="-0.9" z="3.0" covariance="..."/>
///   <unbounded id="5" x="0.1" y="0" z="0.99"/>
///   <removed id="2"/>
///   <value name="searchArea" number="41.5"/>
/// </frame>
/// ]]></code>
/// </summary>
internal static class LogFrameXml
{
    private static readonly string[] PoseAttributes = [.. GeometryXml.PoseAttributes, "covariance"];

    private static readonly string[] EntryNames =
    [
        "pose",
        "feature",
        "measurement",
        "landmark",
        "unbounded",
        "removed",
        "value",
    ];

    /// <summary>Reads a frame's start tag. One that names no map stays in <paramref name="currentMap"/>.</summary>
    public static LogFrame ReadTag(Element tag, int currentMap)
    {
        tag.Allow(["index", "map", "seconds"]);
        var index = tag.Integer("index", min: 0, max: int.MaxValue);
        var map = tag.Integer("map", min: 0, max: int.MaxValue, fallback: currentMap);
        return new LogFrame(index, map)
        {
            Place = tag.Place,
            Seconds = tag.OptionalReal("seconds", Bounds.NotNegative),
        };
    }

    /// <summary>Fills a frame from its elements, and adds its new features to the log's ids.</summary>
    public static void ReadEntries(IEnumerable<Element> entries, LogFrame frame, HashSet<long> initialisedIds)
    {
        var measuredIds = new HashSet<long>();
        foreach (var entry in entries)
        {
            ReadEntry(entry, frame, initialisedIds, measuredIds);
        }

        RejectUnboundedWithPosition(frame);
    }

    public static Landmark ReadLandmark(Element element)
    {
        element.Allow(["id", "x", "y", "z", "covariance"]);
        var id = element.Long("id");
        var position = element.Position();
        var covariance = ReadCovariance(element, CovarianceMatrix.PositionSize);
        return new Landmark(id, position, covariance);
    }

    /// <summary>The element's covariance as a whole matrix by rows, or null if it has none.</summary>
    public static double[]? ReadCovariance(Element element, int size)
    {
        if (!element.Has("covariance"))
        {
            return null;
        }

        var numbers = element.Reals("covariance");
        if (CovarianceMatrix.Complaint(numbers, size) is { } complaint)
        {
            throw element.Error($"the covariance {complaint}");
        }

        return CovarianceMatrix.Expand(numbers, size);
    }

    public static void Write(XmlOutput xml, LogFrame frame)
    {
        xml.Start("frame").Set("index", frame.Index).Set("map", frame.Map).Set("seconds", frame.Seconds);
        if (frame.WorldFromCamera is { } pose)
        {
            xml.Start("pose").SetPose(pose);
            WriteCovariance(xml, frame.PoseCovariance, CovarianceMatrix.PoseSize);
            xml.End();
        }

        WriteTracks(xml, frame);
        WriteMapChanges(xml, frame);
        foreach (var (name, number) in frame.Values)
        {
            xml.Start("value").Set("name", name).Set("number", number).End();
        }

        xml.End();
    }

    public static void WriteLandmark(XmlOutput xml, Landmark landmark)
    {
        xml.Start("landmark").Set("id", landmark.Id).SetPosition(landmark.Position);
        WriteCovariance(xml, landmark.Covariance, CovarianceMatrix.PositionSize);
        xml.End();
    }

    private static void ReadPose(Element pose, LogFrame frame)
    {
        if (frame.WorldFromCamera is not null || frame.InvalidPose is not null)
        {
            throw pose.Repeated("frame");
        }

        pose.Allow(PoseAttributes);
        if (pose.IsLostPose())
        {
            frame.InvalidPose = pose.Place;
            return;
        }

        frame.WorldFromCamera = pose.Pose();
        frame.PoseCovariance = ReadCovariance(pose, CovarianceMatrix.PoseSize);
    }

    private static void ReadEntry(
        Element child,
        LogFrame frame,
        HashSet<long> initialisedIds,
        HashSet<long> measuredIds
    )
    {
        switch (child.Name)
        {
            case "pose":
                ReadPose(child, frame);
                break;
            case "feature":
                ReadFeature(child, frame, initialisedIds);
                break;
            case "measurement":
                ReadMeasurement(child, frame, measuredIds);
                break;
            case "landmark":
                frame.LandmarkList.Add(ReadLandmark(child));
                break;
            case "unbounded":
                child.Allow(["id", "x", "y", "z"]);
                frame.UnboundedList.Add(new UnboundedLandmark(child.Long("id"), child.Position()));
                break;
            case "removed":
                child.Allow(["id"]);
                frame.RemovedList.Add(child.Long("id"));
                break;
            case "value":
                ReadValue(child, frame);
                break;
            default:
                throw child.Misplaced("frame", EntryNames);
        }
    }

    private static void ReadFeature(Element element, LogFrame frame, HashSet<long> initialisedIds)
    {
        element.Allow(["id", "u", "v"]);
        var feature = new Feature(element.Long("id"), element.Pixel());
        if (!initialisedIds.Add(feature.Id))
        {
            throw element.Error(
                $"feature {feature.Id} is initialised a second time. Give each feature its own id, also after a reset."
            );
        }

        frame.FeatureList.Add(feature);
    }

    private static void ReadMeasurement(Element element, LogFrame frame, HashSet<long> measuredIds)
    {
        element.Allow(["id", "u", "v", "uRight"]);
        var id = element.Long("id");
        if (!measuredIds.Add(id))
        {
            throw element.Error(
                $"feature {id} is measured twice in frame {frame.Index}. "
                    + "Log one measurement, with the right image's column as uRight."
            );
        }

        var pixel = element.Pixel();
        var uRight = element.OptionalReal("uRight", GeometryXml.Coordinate);
        frame.MeasurementList.Add(new Measurement(id, pixel, uRight));
    }

    private static void ReadValue(Element element, LogFrame frame)
    {
        element.Allow(["name", "number"]);
        var name = element.Text("name");
        var number = element.Real("number");
        if (!frame.ValueTable.TryAdd(name, number))
        {
            throw element.Error($"the value \"{name}\" stands twice in frame {frame.Index}. Log it once.");
        }
    }

    /// <summary>
    /// A frame keeps the two kinds in separate lists, so it could not tell which estimate is the later.
    /// </summary>
    private static void RejectUnboundedWithPosition(LogFrame frame)
    {
        if (frame.UnboundedList.Count == 0)
        {
            return;
        }

        var idsWithPosition = frame.LandmarkList.Select(landmark => landmark.Id).ToHashSet();
        foreach (var unbounded in frame.UnboundedList)
        {
            if (idsWithPosition.Contains(unbounded.Id))
            {
                throw frame.Place.Error(
                    $"feature {unbounded.Id} is both a landmark and unbounded in frame {frame.Index}. "
                        + "Log one of the two."
                );
            }
        }
    }

    private static void WriteTracks(XmlOutput xml, LogFrame frame)
    {
        foreach (var feature in frame.Features)
        {
            xml.Start("feature").Set("id", feature.Id).SetPixel(feature.Pixel).End();
        }

        foreach (var measurement in frame.Measurements)
        {
            xml.Start("measurement")
                .Set("id", measurement.Id)
                .SetPixel(measurement.Pixel)
                .Set("uRight", measurement.URight)
                .End();
        }
    }

    private static void WriteMapChanges(XmlOutput xml, LogFrame frame)
    {
        foreach (var landmark in frame.Landmarks)
        {
            WriteLandmark(xml, landmark);
        }

        foreach (var unbounded in frame.Unbounded)
        {
            xml.Start("unbounded").Set("id", unbounded.Id).SetPosition(unbounded.Direction).End();
        }

        foreach (var id in frame.Removed)
        {
            xml.Start("removed").Set("id", id).End();
        }
    }

    /// <summary>Adds the covariance's upper triangle to the open element, if there is a covariance.</summary>
    private static void WriteCovariance(XmlOutput xml, IReadOnlyList<double>? covariance, int size)
    {
        if (covariance is null)
        {
            return;
        }

        Span<double> triangle = stackalloc double[CovarianceMatrix.TriangleLength(size)];
        CovarianceMatrix.CopyUpperTriangle(covariance, size, triangle);
        xml.Set("covariance", triangle);
    }
}
