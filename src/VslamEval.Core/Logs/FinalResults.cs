using VslamEval.Files;
using VslamEval.Files.Xml;
using VslamEval.Geometry;

namespace VslamEval.Logs;

/// <summary>The <c>final</c> element of a log, as it is read: the results of a last optimisation.</summary>
internal sealed class FinalResults
{
    private static readonly string[] PoseAttributes = ["frame", "map", .. GeometryXml.PoseAttributes, "covariance"];

    public List<FinalPose> Poses { get; } = [];

    public List<Landmark> Landmarks { get; } = [];

    /// <summary>Where the poses stand that are invalid, and therefore count as lost.</summary>
    public List<Place> InvalidPoses { get; } = [];

    public static FinalResults Read(IEnumerable<Element> entries)
    {
        var results = new FinalResults();
        var framesWithPose = new HashSet<int>();
        foreach (var entry in entries)
        {
            switch (entry.Name)
            {
                case "pose":
                    results.ReadPose(entry, framesWithPose);
                    break;
                case "landmark":
                    results.Landmarks.Add(LogFrameXml.ReadLandmark(entry));
                    break;
                default:
                    throw entry.Misplaced("final", "pose", "landmark");
            }
        }

        return results;
    }

    private void ReadPose(Element element, HashSet<int> framesWithPose)
    {
        element.Allow(PoseAttributes);
        var frame = element.Integer("frame", min: 0, max: int.MaxValue);
        if (element.IsLostPose())
        {
            InvalidPoses.Add(element.Place);
            return;
        }

        // A final pose keeps no covariance, but a malformed one is still an error.
        LogFrameXml.ReadCovariance(element, CovarianceMatrix.PoseSize);
        if (!framesWithPose.Add(frame))
        {
            throw element.Error($"frame {frame} has a second final pose. Keep one of them.");
        }

        var worldFromCamera = element.Pose();
        int? map = element.Has("map") ? element.Integer("map", min: 0, max: int.MaxValue) : null;
        Poses.Add(new FinalPose(frame, worldFromCamera, map));
    }
}
