using System.Text.RegularExpressions;
using VslamEval.Cameras;
using VslamEval.Files;
using VslamEval.Files.Xml;

namespace VslamEval.Datasets.Recorded.Layouts;

/// <summary>
/// Reads a camera's <c>sensor.yaml</c> of the EuRoC layout. The keys that matter occur once each, so the file is read
/// as a flat list of keys, whatever their indentation.
/// <code>
/// T_BS:
///   data: [...]                                 the 4x4 body-from-camera matrix by rows
/// resolution: [width, height]
/// camera_model: pinhole                         may be left out
/// intrinsics: [fx, fy, cx, cy]
/// distortion_model: radial-tangential           or radtan or plumb_bob, which are the same; or equidistant
/// distortion_coefficients: [k1, k2, p1, p2]     k3 may follow; for equidistant they are k1 to k4
/// </code>
/// </summary>
internal static partial class EurocSensorFile
{
    public static RecordedCamera Read(string path)
    {
        var yaml = ReadKeys(path);
        var calibration = ReadCalibration(yaml);
        var bodyFromCamera = ReadPoseOnBody(yaml);
        return new RecordedCamera(calibration, bodyFromCamera);
    }

    /// <summary>The <c>T_BS</c> of any sensor, such as the marker that a motion capture system tracks.</summary>
    public static Pose ReadBodyFromSensor(string path) => ReadPoseOnBody(ReadKeys(path));

    /// <summary>
    /// The keys as the attributes of an element, so that they get its parsing and its error messages.
    /// </summary>
    private static Element ReadKeys(string path)
    {
        Limits.RequireFileSize(path, Limits.CalibrationFileMebibytes, "Name the sensor.yaml of one camera.");
        using var reader = TextFile.Open(path);
        var text = Comment().Replace(reader.ReadToEnd().ReplaceLineEndings("\n"), "");

        var fields = new List<Field>();
        foreach (Match entry in KeyAndValue().Matches(text))
        {
            var key = entry.Groups["key"];
            var value = entry.Groups["value"].Value.Trim('[', ']', '"', '\'', ' ').Replace(',', ' ');
            var line = text.AsSpan(0, key.Index).Count('\n') + 1;
            var place = new Place(path, line);
            if (fields.Count == Limits.Attributes)
            {
                throw Limits.Error(place, "the file", Limits.Attributes, "keys", "Keep those of one camera.");
            }

            fields.Add(new Field(key.Value, value, place));
        }

        return new Element("sensor.yaml", new Place(path), [.. fields], children: []);
    }

    private static Camera ReadCalibration(Element yaml)
    {
        var size = ReadNumbers(yaml, "resolution", count: 2);
        var intrinsics = ReadNumbers(yaml, "intrinsics", count: 4);
        var coefficients = ReadNumbers(yaml, "distortion_coefficients", count: 4, optionalCount: 1);

        var hasValidSize = size.All(side => side is >= 1 and <= CameraXml.MaxSide);
        var hasPositiveFocalLengths = intrinsics[0] > 0 && intrinsics[1] > 0;
        if (!hasValidSize || !hasPositiveFocalLengths || yaml.OptionalText("camera_model") is not (null or "pinhole"))
        {
            throw yaml.Error(
                $"this is no pinhole camera of at most {CameraXml.MaxSide} pixels a side with positive focal lengths. "
                    + "Check camera_model, resolution and intrinsics."
            );
        }

        var model = yaml.Choice("distortion_model", "radial-tangential", "radtan", "plumb_bob", "equidistant");
        return new Camera
        {
            Width = (int)size[0],
            Height = (int)size[1],
            Fx = intrinsics[0],
            Fy = intrinsics[1],
            Cx = intrinsics[2],
            Cy = intrinsics[3],
            Distortion = ToDistortion(model, coefficients),
        };
    }

    private static Distortion? ToDistortion(string model, double[] terms)
    {
        // An equidistant lens is a fisheye even with all its terms at zero, whereas the other model is then a pinhole.
        if (model == "equidistant")
        {
            return new Equidistant(K1: terms[0], K2: terms[1], K3: terms[2], K4: terms[3]);
        }

        if (terms.All(term => term == 0))
        {
            return null;
        }

        var k3 = terms.Length > 4 ? terms[4] : 0;
        return new RadialTangential(K1: terms[0], K2: terms[1], P1: terms[2], P2: terms[3], K3: k3);
    }

    private static Pose ReadPoseOnBody(Element yaml)
    {
        var matrix = ReadNumbers(yaml, "data", count: 16);
        try
        {
            return Pose.FromMatrix(matrix);
        }
        catch (ArgumentException)
        {
            throw yaml.Error("T_BS holds no rotation. It is the 4x4 camera-to-body matrix by rows.", attribute: "data");
        }
    }

    private static double[] ReadNumbers(Element yaml, string key, int count, int optionalCount = 0)
    {
        if (!yaml.Has(key))
        {
            throw yaml.Error($"there is no {key} here. Add it, as EuRoC's files have it.");
        }

        var numbers = yaml.Reals(key);
        if (numbers.Length < count || numbers.Length > count + optionalCount)
        {
            throw yaml.Error($"{key} needs {count} numbers. Correct it.", key);
        }

        return numbers;
    }

    [GeneratedRegex("#.*")]
    private static partial Regex Comment();

    /// <summary>
    /// A value is a list in brackets, which may run over several lines, or else the rest of its line.
    /// </summary>
    [GeneratedRegex(@"^[ \t]*(?<key>\w+):[ \t]*(?<value>\[[^\]]*\]|.*)", RegexOptions.Multiline)]
    private static partial Regex KeyAndValue();
}
