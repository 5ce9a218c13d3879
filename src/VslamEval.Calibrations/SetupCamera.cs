using VslamEval.Calibrations.Documents;
using VslamEval.Cameras;
using VslamEval.Files;
using VslamEval.Files.Xml;

namespace VslamEval.Calibrations;

/// <summary>
/// Reads the <c>camera</c> element of a setup, whose <c>source</c> may be any <see cref="CameraFile"/>. The element's
/// own attributes override those of the source.
/// </summary>
internal static class SetupCamera
{
    public static Camera Read(Element element, Repository repository, Action<Warning> warn)
    {
        XmlInput.CheckVersion(element);
        var own = element.Without("source");
        Element? source = null;
        if (element.Has("source"))
        {
            var path = repository.Find(ItemKind.Camera, element.Text("source"), element.PlaceOf("source"));
            source = Document.IsOurXml(path)
                ? XmlInput.Load(path, ItemKind.Camera.Name)
                : ReadCalibration(CameraFile.Load(path), own, warn);
        }

        var camera = CameraXml.Read(own, source);
        if (IntrinsicsCheck.DescribeFractions(camera) is { } fractions)
        {
            warn(new Warning("relative-intrinsics", $"{element.Place}: {fractions}"));
        }

        return camera;
    }

    /// <summary>Another tool's calibration, as the element that would say the same.</summary>
    private static Element ReadCalibration(CameraFile file, Element own, Action<Warning> warn)
    {
        var camera = ReadCameras(file, own, warn);
        RequireSameSize(camera, own, file);
        return CameraElement.Of(camera, file.Place);
    }

    private static Camera ReadCameras(CameraFile file, Element own, Action<Warning> warn)
    {
        ImageSize OwnSize()
        {
            if (!own.Has("width") || !own.Has("height"))
            {
                throw own.Error($"{file.Place} has no image size. Add width=\"...\" and height=\"...\" to <camera>.");
            }

            return new ImageSize(
                own.Integer("width", 1, CameraXml.MaxSide),
                own.Integer("height", 1, CameraXml.MaxSide)
            );
        }

        var isMono = own.Has("type") && own.Choice("type", "mono", "stereo") == "mono";
        if (!file.IsStereo || isMono)
        {
            return file.ReadFirst(OwnSize, warn);
        }

        if (own.Has("baseline"))
        {
            return file.ReadFirst(OwnSize, warn) with { Baseline = own.Real("baseline", Bounds.Positive) };
        }

        var pair = file.ReadPair(OwnSize, warn);
        return pair.Rectified
            ?? throw own.Error(
                $"the two cameras of {file.Place} differ or are not parallel, and a rendered pair has two equal, "
                    + "parallel ones. Add type=\"mono\" for the first camera alone, or "
                    + $"baseline=\"{Number.Format(Math.Round(pair.LeftFromRight.Translation.Length, digits: 6))}\" "
                    + "for a pair of two such cameras."
            );
    }

    /// <summary>Intrinsics are in pixels, so another size needs others.</summary>
    private static void RequireSameSize(Camera calibrated, Element own, CameraFile file)
    {
        var width = own.Integer("width", 1, CameraXml.MaxSide, fallback: calibrated.Width);
        var height = own.Integer("height", 1, CameraXml.MaxSide, fallback: calibrated.Height);
        var hasOwnIntrinsics = own.Has("fieldOfView") || own.Has("cx") || own.Has("cy");
        if ((width != calibrated.Width || height != calibrated.Height) && !hasOwnIntrinsics)
        {
            throw own.Error(
                $"{file.Place} is a calibration for {calibrated.Width}x{calibrated.Height} pixels, and <camera> asks "
                    + $"for {width}x{height}. Remove width and height, or give fx, fy, cx and cy for that size too."
            );
        }
    }
}
