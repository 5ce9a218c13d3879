using VslamEval.Files;
using VslamEval.Files.Xml;
using VslamEval.Geometry;
using VslamEval.Steps;

namespace VslamEval.Evaluation.Truth;

/// <summary>Where a perfect matcher would have found a feature in one frame, and under what conditions.</summary>
/// <param name="Pixel">The position in the left image.</param>
/// <param name="URight">The column in the right image, for a stereo camera.</param>
/// <param name="Occluded">Whether something hid the point from the left camera.</param>
/// <param name="Velocity">How fast its image moved during the exposure, in pixels a second.</param>
/// <param name="ViewingAngle">The angle between the viewing ray and the surface's normal, in degrees.</param>
internal readonly record struct IdealMeasurement(
    Pixel Pixel,
    double? URight,
    bool Occluded,
    Pixel Velocity,
    double ViewingAngle
)
{
    /// <summary>
    /// Streams the ideal measurements of each frame that the log has, in its order, by the id of their feature. A
    /// feature whose point had no projection has null, and one without a true point has no entry.
    /// </summary>
    public static IEnumerable<Dictionary<long, IdealMeasurement?>> ReadFrames(StepContext context)
    {
        using var input = new XmlInput(context.Input(ResultFiles.TrueMeasurements), "measurements");
        foreach (var frame in input.Children())
        {
            yield return frame.Children.ToDictionary(measurement => measurement.Long("id"), Read);
        }
    }

    /// <summary>Sets the attributes of an open <c>measurement</c> element.</summary>
    public void WriteAttributes(XmlOutput xml)
    {
        xml.SetPixel(Pixel)
            .Set("uRight", URight)
            .Set("occluded", Occluded ? "true" : "false")
            .Set("uRate", Velocity.U)
            .Set("vRate", Velocity.V)
            .Set("angle", ViewingAngle);
    }

    private static IdealMeasurement? Read(Element measurement)
    {
        if (!measurement.Has("u"))
        {
            return null;
        }

        return new IdealMeasurement(
            Pixel: measurement.Pixel(),
            URight: measurement.OptionalReal("uRight", Bounds.Any),
            Occluded: measurement.Flag("occluded"),
            Velocity: new Pixel(measurement.Real("uRate"), measurement.Real("vRate")),
            ViewingAngle: measurement.Real("angle")
        );
    }
}
