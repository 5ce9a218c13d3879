using VslamEval.Calibrations.Documents;
using VslamEval.Files;

namespace VslamEval.Calibrations.Formats;

/// <summary>
/// One camera as a camera matrix and a list of coefficients. That is what OpenCV's calibration gives, under names that
/// each program chooses, and what ROS has in its <c>camera_info</c>, both as a file and as a printed message.
/// </summary>
/// <remarks>
/// ROS's projection and rectification matrices describe the images of <c>image_rect</c>. They are not read: the camera
/// is that of the raw images.
/// </remarks>
internal sealed class OpenCvCamera(Node root) : ICalibration
{
    private const int FisheyeTerms = 4;

    private static readonly string[] MatrixKeys = ["camera_matrix", "K", "mtx", "intrinsic_matrix", "M"];

    private static readonly string[] CoefficientKeys =
    [
        "distortion_coefficients",
        "distortion_coeffs",
        "dist_coeffs",
        "dist_coeff",
        "dist_coefs",
        "distortion",
        "dist",
        "D",
    ];

    public int CameraCount => 1;

    public static bool Describes(Node map) => map.Has(MatrixKeys);

    public static Node? FindCoefficients(Node map) => map.Find(CoefficientKeys);

    /// <summary>Reads a camera of a file that may hold several, which share its size and its kind of lens.</summary>
    public static Intrinsics Read(Node root, Node matrix, Node coefficients, Action<Warning> warn) =>
        Intrinsics.FromMatrix(matrix) with
        {
            Size = ReadSize(root),
            Distortion = ReadLens(root, coefficients, warn),
        };

    public Intrinsics ReadCamera(int index, Action<Warning> warn)
    {
        var coefficients = FindCoefficients(root);
        if (coefficients is null)
        {
            throw root.Error(
                "the file has a camera matrix, but no distortion_coefficients. Add them, or [] for a pinhole camera."
            );
        }

        var camera = Read(root, root.Require(MatrixKeys), coefficients, warn);
        RequireWholeSensor(camera.Size);
        return camera;
    }

    private static ImageSize? ReadSize(Node root)
    {
        if (root.Find("image_size", "resolution", "camera_resolution") is { } size)
        {
            return size.Has("width") ? Intrinsics.ReadSize(size, ["width"], ["height"]) : Intrinsics.ReadSize(size);
        }

        return Intrinsics.ReadSize(root, ["image_width", "width"], ["image_height", "height"]);
    }

    /// <summary>Reads a list of coefficients as those of the model that the map names, or else as OpenCV's.</summary>
    public static Distortion? ReadLens(Node root, Node coefficients, Action<Warning> warn)
    {
        if (root.Find("xi") is { } mirror)
        {
            throw Lenses.Lacking("omnidir, with xi", mirror.Place);
        }

        if (root.Find("distortion_model") is { } model)
        {
            return Lenses.Read(model, coefficients);
        }

        // OpenCV's tutorial program writes this flag.
        if (root.Find("fisheye_model", "fisheye") is { } flag)
        {
            var isFisheye = Lenses.Normalized(flag.Word()) is not ("0" or "false" or "no");
            return isFisheye ? Lenses.ReadEquidistant(coefficients) : Lenses.ReadRadialTangential(coefficients);
        }

        var lens = Lenses.ReadRadialTangential(coefficients);
        if (lens is not null && coefficients.Reals().Length == FisheyeTerms)
        {
            var message =
                $"{coefficients.Place}: the file names no lens model, and its four coefficients are taken for k1, k2, "
                + "p1 and p2. If they come from OpenCV's fisheye module, add the key distortion_model with the value "
                + "equidistant; the value plumb_bob confirms this reading.";
            warn(new Warning("assumed-lens", message));
        }

        return lens;
    }

    /// <summary>ROS calibrates the whole sensor, and says apart from that which part of it the images show.</summary>
    private void RequireWholeSensor(ImageSize? size)
    {
        const string Remedy = "Give the calibration of the images as they are.";

        foreach (var key in (string[])["binning_x", "binning_y"])
        {
            if (root.Find(key) is { } binning && binning.Real() > 1)
            {
                throw binning.Error($"{key} says that the images are smaller than the calibrated sensor. {Remedy}");
            }
        }

        if (root.Find("roi") is not { } region)
        {
            return;
        }

        var width = region.Find("width")?.Real() ?? 0;
        var height = region.Find("height")?.Real() ?? 0;
        var isWhole = (width == 0 && height == 0) || (width == size?.Width && height == size?.Height);
        if (!isWhole)
        {
            throw region.Error($"roi says that the images are a part of the calibrated sensor. {Remedy}");
        }
    }
}
