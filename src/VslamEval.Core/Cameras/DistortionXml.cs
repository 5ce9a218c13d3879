using VslamEval.Files;
using VslamEval.Files.Xml;

namespace VslamEval.Cameras;

/// <summary>Reads and writes the <c>distortion</c> element of a camera.</summary>
internal static class DistortionXml
{
    private const string RadialTangentialModel = "radialTangential";
    private const string EquidistantModel = "equidistant";

    /// <summary>Returns null for a pinhole camera: one without the element, or with one that changes nothing.</summary>
    public static Distortion? Read(Element? element)
    {
        if (element is null)
        {
            return null;
        }

        // A missing model is reported later, so that a misspelt attribute name is reported first.
        var model = element.Has("model") ? element.Choice("model", RadialTangentialModel, EquidistantModel) : null;
        if (model == EquidistantModel)
        {
            return ReadEquidistant(element);
        }

        return ReadRadialTangential(element);
    }

    /// <summary>Writes nothing for a pinhole camera.</summary>
    public static void Write(XmlOutput xml, Distortion? distortion)
    {
        if (distortion is RadialTangential lens)
        {
            xml.Start("distortion").Set("model", RadialTangentialModel);
            xml.Set("k1", lens.K1).Set("k2", lens.K2).Set("p1", lens.P1).Set("p2", lens.P2).Set("k3", lens.K3);
            xml.End();
        }
        else if (distortion is Equidistant fisheye)
        {
            xml.Start("distortion").Set("model", EquidistantModel);
            xml.Set("k1", fisheye.K1).Set("k2", fisheye.K2).Set("k3", fisheye.K3).Set("k4", fisheye.K4);
            xml.End();
        }
    }

    /// <summary>Even with all coefficients zero this model is a fisheye, and no pinhole.</summary>
    private static Equidistant ReadEquidistant(Element element)
    {
        element.Allow(["model", "k1", "k2", "k3", "k4"]);
        return new Equidistant(
            Coefficient(element, "k1"),
            Coefficient(element, "k2"),
            Coefficient(element, "k3"),
            Coefficient(element, "k4")
        );
    }

    private static RadialTangential? ReadRadialTangential(Element element)
    {
        element.Allow(["model", "k1", "k2", "p1", "p2", "k3"]);
        element.Require("model");

        var lens = new RadialTangential(
            Coefficient(element, "k1"),
            Coefficient(element, "k2"),
            Coefficient(element, "p1"),
            Coefficient(element, "p2"),
            Coefficient(element, "k3")
        );
        var isPinhole = lens == new RadialTangential(K1: 0, K2: 0, P1: 0, P2: 0, K3: 0);
        return isPinhole ? null : lens;
    }

    private static double Coefficient(Element element, string name) => element.Real(name, Bounds.Any, fallback: 0);
}
