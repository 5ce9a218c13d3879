namespace VslamEval;

/// <summary>The <c>frame</c> element of a log.</summary>
internal static class LogFrameXml
{
    private static readonly string[] PoseAttributes = [.. GeometryXml.PoseAttributes, "covariance"];

    /// <summary>A frame that names no map stays in <paramref name="currentMap"/>.</summary>
    public static LogFrame Read(Element element, int currentMap)
    {
        element.Allow(
            ["index", "map", "seconds"],
            ["pose", "feature", "measurement", "landmark", "unbounded", "removed", "value"]
        );
        var frame = new LogFrame(
            element.Integer("index", 0, int.MaxValue),
            element.Integer("map", 0, int.MaxValue, currentMap)
        )
        {
            Place = element.Place,
            Seconds = element.OptionalReal("seconds", Bounds.NotNegative),
        };
        if (element.Child("pose")?.Allow(PoseAttributes) is { } pose)
        {
            (frame.WorldFromCamera, frame.PoseCovariance, frame.InvalidPose) = pose.IsLostPose()
                ? (null, null, pose.Place)
                : ((Pose?)pose.Pose(), ReadCovariance(pose, 6), (Place?)null);
        }

        var measured = new HashSet<long>();
        foreach (var child in element.Children)
        {
            switch (child.Name)
            {
                case "feature":
                    frame.FeatureList.Add(new(child.Allow(["id", "u", "v"]).Long("id"), child.Pixel()));
                    break;
                case "measurement":
                    var id = child.Allow(["id", "u", "v", "uRight"]).Long("id");
                    frame.MeasurementList.Add(
                        measured.Add(id)
                            ? new(id, child.Pixel(), child.OptionalReal("uRight", GeometryXml.Coordinate))
                            : throw child.Error(
                                $"feature {id} is measured twice in frame {frame.Index}. Log one measurement, with the right image's column as uRight."
                            )
                    );
                    break;
                case "landmark":
                    frame.LandmarkList.Add(ReadLandmark(child));
                    break;
                case "unbounded":
                    frame.UnboundedList.Add(new(child.Allow(["id", "x", "y", "z"]).Long("id"), child.Position()));
                    break;
                case "removed":
                    frame.RemovedList.Add(child.Allow(["id"]).Long("id"));
                    break;
                case "value"
                    when !frame.ValueTable.TryAdd(child.Allow(["name", "number"]).Text("name"), child.Real("number")):
                    throw child.Error(
                        $"the value \"{child.Text("name")}\" stands twice in frame {frame.Index}. Log it once."
                    );
            }
        }

        return
            frame.UnboundedList.Count > 0
            && frame.Unbounded.Select(far => far.Id).Intersect(frame.Landmarks.Select(landmark => landmark.Id)).ToList()
                is [var both, ..]
            ? throw element.Error(
                $"feature {both} is both a landmark and unbounded in frame {frame.Index}. Log one of the two."
            )
            : frame;
    }

    public static Landmark ReadLandmark(Element element) =>
        new(
            element.Allow(["id", "x", "y", "z", "covariance"]).Long("id"),
            element.Position(),
            ReadCovariance(element, 3)
        );

    public static void Write(XmlOutput xml, LogFrame frame)
    {
        xml.Start("frame").Set("index", frame.Index).Set("map", frame.Map).Set("seconds", frame.Seconds);
        if (frame.WorldFromCamera is { } pose)
        {
            WriteCovariance(xml.Start("pose").SetPose(pose), frame.PoseCovariance, 6).End();
        }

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

        foreach (var landmark in frame.Landmarks)
        {
            WriteLandmark(xml, landmark);
        }

        foreach (var (id, direction) in frame.Unbounded)
        {
            xml.Start("unbounded").Set("id", id).SetPosition(direction).End();
        }

        foreach (var id in frame.Removed)
        {
            xml.Start("removed").Set("id", id).End();
        }

        foreach (var (name, number) in frame.Values)
        {
            xml.Start("value").Set("name", name).Set("number", number).End();
        }

        xml.End();
    }

    public static void WriteLandmark(XmlOutput xml, Landmark landmark) =>
        WriteCovariance(
                xml.Start("landmark").Set("id", landmark.Id).SetPosition(landmark.Position),
                landmark.Covariance,
                3
            )
            .End();

    public static double[]? ReadCovariance(Element element, int size)
    {
        if (!element.Has("covariance"))
        {
            return null;
        }

        var numbers = element.Reals("covariance");
        return CovarianceMatrix.Complaint(numbers, size) is { } complaint
            ? throw element.Error($"the covariance {complaint}")
            : CovarianceMatrix.Expand(numbers, size);
    }

    private static XmlOutput WriteCovariance(XmlOutput xml, IReadOnlyList<double>? covariance, int size)
    {
        if (covariance is null)
        {
            return xml;
        }

        Span<double> upper = stackalloc double[size * (size + 1) / 2];
        for (int row = 0, next = 0; row < size; row++)
        {
            for (var column = row; column < size; column++)
            {
                upper[next++] = covariance[row * size + column];
            }
        }

        return xml.Set("covariance", upper);
    }
}
