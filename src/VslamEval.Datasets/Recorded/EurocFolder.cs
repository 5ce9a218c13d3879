using System.Text.RegularExpressions;

namespace VslamEval.Datasets;

/// <summary>EuRoC's layout: a folder for each sensor, with its calibration against the body.</summary>
internal static partial class EurocFolder
{
    public static Recording Read(string folder, ImportOptions options)
    {
        var root = Directory.Exists(Path.Combine(folder, "mav0")) ? Path.Combine(folder, "mav0") : folder;
        string[] cameras =
        [
            .. ((string[])["cam0", "cam1"])
                .Take(options.Mono ? 1 : 2)
                .Select(name => Path.Combine(root, name))
                .TakeWhile(Directory.Exists),
        ];
        if (cameras.Length == 0)
        {
            throw new Place(folder).Error("there is no mav0/cam0 here. Name the folder that holds mav0.");
        }

        var lists = Array.ConvertAll(cameras, camera =>
            ImageLists.Stamped(Path.Combine(camera, "data.csv"), Path.Combine(camera, "data"), TimeUnit.Nanosecond)
        );
        var others = lists[^1]
            .DistinctBy(frame => frame.Time)
            .ToDictionary(frame => frame.Time, frame => frame.Images[0]);
        var frames = lists[0]
            .Where(frame => others.ContainsKey(frame.Time))
            .Select(frame => frame with { Images = [frame.Images[0], others[frame.Time]] })
            .ToList();
        var truth = ((string[])["state_groundtruth_estimate0", "mocap0"])
            .Select(name => Path.Combine(root, name, "data.csv"))
            .FirstOrDefault(File.Exists);

        // Our own export keeps beside it what sensor.yaml has no place for.
        var own =
            Path.Combine(folder, Exporter.CameraFile) is var file && File.Exists(file)
                ? CameraXml.Read(XmlInput.Load(file, "camera"))
                : null;
        RecordedEye Completed(RecordedEye eye) =>
            own is null
                ? eye
                : eye with
                {
                    Camera = eye.Camera with
                    {
                        Shutter = own.Shutter,
                        Readout = own.Readout,
                        Aperture = own.Aperture,
                        FocusDistance = own.FocusDistance,
                    },
                };
        return new(
            Array.ConvertAll(cameras, camera => Completed(ReadSensor(Path.Combine(camera, "sensor.yaml")))),
            frames,
            truth is null ? null : new(truth)
        )
        {
            Warnings = lists.Max(list => list.Count) - frames.Count is > 0 and var alone
                ?
                [
                    new(
                        "unpaired-images",
                        $"{alone} images have no partner at their time in the other camera, and are left out."
                    ),
                ]
                : [],
        };
    }

    /// <summary>A camera's <c>sensor.yaml</c>, which is flat enough to read by its keys.</summary>
    public static RecordedEye ReadSensor(string path)
    {
        using var reader = TextFile.Open(path);
        var text = Comment().Replace(reader.ReadToEnd().ReplaceLineEndings("\n"), "");
        Field[] fields =
        [
            .. Entry()
                .Matches(text)
                .Select(entry => new Field(
                    entry.Groups[1].Value,
                    entry.Groups[2].Value.Trim('[', ']', '"', '\'', ' ').Replace(',', ' '),
                    new(path, text.AsSpan(0, entry.Groups[1].Index).Count('\n') + 1)
                )),
        ];
        var yaml = new Element("sensor.yaml", new(path), fields, []);
        double[] Numbers(string key, params int[] counts) =>
            !yaml.Has(key) ? throw yaml.Error($"there is no {key} here. Add it, as EuRoC's files have it.")
            : yaml.Reals(key) is var numbers && counts.Contains(numbers.Length) ? numbers
            : throw yaml.Error($"{key} needs {counts[0]} numbers. Correct it.", key);
        var (size, k, d) = (
            Numbers("resolution", 2),
            Numbers("intrinsics", 4),
            Numbers("distortion_coefficients", 4, 5)
        );
        if (
            size.Any(side => side is < 1 or > CameraXml.MaxSide)
            || k[0] <= 0
            || k[1] <= 0
            || yaml.OptionalText("camera_model") is not (null or "pinhole")
        )
        {
            throw yaml.Error(
                $"this is no pinhole camera of at most {CameraXml.MaxSide} pixels a side with positive focal lengths. Check camera_model, resolution and intrinsics."
            );
        }

        var camera = new Camera
        {
            Width = (int)size[0],
            Height = (int)size[1],
            Fx = k[0],
            Fy = k[1],
            Cx = k[2],
            Cy = k[3],
            Distortion =
                yaml.Choice("distortion_model", "radial-tangential", "radtan", "plumb_bob", "equidistant")
                == "equidistant"
                    ? new Equidistant(d[0], d[1], d[2], d[3])
                : d.Any(term => term != 0) ? new RadialTangential(d[0], d[1], d[2], d[3], d.ElementAtOrDefault(4))
                : null,
        };
        try
        {
            return new(camera, Pose.FromMatrix(Numbers("data", 16)));
        }
        catch (ArgumentException)
        {
            throw yaml.Error("T_BS holds no rotation. It is the 4x4 camera-to-body matrix by rows.", "data");
        }
    }

    [GeneratedRegex("#.*")]
    private static partial Regex Comment();

    [GeneratedRegex(@"^[ \t]*(\w+):[ \t]*(\[[^\]]*\]|.*)", RegexOptions.Multiline)]
    private static partial Regex Entry();
}
