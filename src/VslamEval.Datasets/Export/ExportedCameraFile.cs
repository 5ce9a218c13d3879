using VslamEval.Cameras;
using VslamEval.Files;
using VslamEval.Files.Xml;

namespace VslamEval.Datasets.Export;

/// <summary>
/// The camera in our own format, beside an export. It gives an import what the data set's files have no place for: the
/// shutter and the aperture, or for some layouts the whole calibration.
/// </summary>
internal static class ExportedCameraFile
{
    public const string Name = "camera.xml";

    public static void Write(Camera camera, OutputFolder output) =>
        XmlOutput.Save(output[Name], xml => CameraXml.Write(xml, camera));

    /// <summary>The camera of a folder that we exported; null if the folder has no such file.</summary>
    public static Camera? Find(string folder)
    {
        var path = Path.Combine(folder, Name);
        return File.Exists(path) ? CameraXml.Read(XmlInput.Load(path, "camera")) : null;
    }
}
