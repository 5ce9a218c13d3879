using VslamEval.Calibrations.Documents;
using VslamEval.Files;

namespace VslamEval.Calibrations.Formats;

/// <summary>
/// The result of OpenCV's <c>stereoCalibrate</c>: a matrix and coefficients for each camera, such as <c>M1</c>,
/// <c>D1</c>, <c>M2</c> and <c>D2</c>, and the <c>R</c> and <c>T</c> that take points from the first to the second.
/// </summary>
internal sealed class OpenCvPair(Node root) : ICalibration
{
    private static readonly string[] MatrixNames = ["M", "K", "camera_matrix", "mtx"];

    private static readonly string[] CoefficientNames = ["D", "dist_coeffs", "distortion_coefficients", "dist"];

    /// <summary>What programs add to those names for the first camera, and for the second.</summary>
    private static readonly string[][] Suffixes =
    [
        ["1", "_left", "_L"],
        ["2", "_right", "_R"],
    ];

    public int CameraCount => 2;

    public static bool Describes(Node map) =>
        map.Has(Keys(MatrixNames, index: 0)) && map.Has(Keys(MatrixNames, index: 1));

    public Intrinsics ReadCamera(int index, Action<Warning> warn)
    {
        var matrix = root.Require(Keys(MatrixNames, index));
        var coefficients = root.Require(Keys(CoefficientNames, index));
        return OpenCvCamera.Read(root, matrix, coefficients, warn);
    }

    public Pose ReadFirstFromSecond(Action<Warning> warn)
    {
        var extrinsics = root.Has("R") ? root : LoadExtrinsicsBeside();
        var rotation = extrinsics.Require("R").Turn();
        var translation = extrinsics.Require("T").Reals(count: 3, "x, y and z in metres");
        var secondFromFirst = new Pose(rotation, new Vector3d(translation[0], translation[1], translation[2]));
        return secondFromFirst.Inverse();
    }

    private static string[] Keys(string[] names, int index) =>
        [.. names.SelectMany(name => Suffixes[index].Select(suffix => name + suffix))];

    /// <summary>OpenCV's sample program writes <c>intrinsics.yml</c> and <c>extrinsics.yml</c>.</summary>
    private Node LoadExtrinsicsBeside()
    {
        var name = Path.GetFileName(root.Place.File);
        var otherName = name.Replace("intrinsics", "extrinsics", StringComparison.Ordinal);
        var otherPath = root.Place.Resolve(otherName);
        if (otherName == name || !File.Exists(otherPath))
        {
            throw root.Error("the file has two cameras, but no R and T between them. Add those of stereoCalibrate.");
        }

        return Document.Load(otherPath);
    }
}
