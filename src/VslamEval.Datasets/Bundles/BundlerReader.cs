using VslamEval.Files;

namespace VslamEval.Datasets.Bundles;

/// <summary>
/// Reads Bundler's <c>bundle.out</c> of version 0.3, from which BAL has its camera and its conventions.
/// <code>
/// # Bundle file v0.3
/// CAMERAS POINTS
/// f k1 k2, the rotation matrix by rows, the translation      for each camera; all zero if it is not registered
/// position, colour, N, and N times: camera key x y           for each point
/// </code>
/// </summary>
internal static class BundlerReader
{
    public const string Title = "Bundle file";
    public const string Version = "v0.3";

    private const int NumbersPerCamera = 15;
    private const int NumbersPerUnseenPoint = 7;

    public static BalFile Read(NumberStream numbers)
    {
        var cameraCount = numbers.ReadInteger("the number of cameras", min: 1, max: int.MaxValue);
        var pointCount = numbers.ReadInteger("the number of points", min: 1, max: int.MaxValue);
        numbers.RequireRoomFor(
            $"{cameraCount} cameras and {pointCount} points",
            (long)NumbersPerCamera * cameraCount + (long)NumbersPerUnseenPoint * pointCount,
            largestCount: Math.Max(cameraCount, pointCount)
        );

        var cameras = NumberStream.ReadMany(cameraCount, () => ReadCamera(numbers));
        var points = new Vector3d[pointCount];
        var observations = new List<BalObservation>();
        for (var point = 0; point < pointCount; point++)
        {
            points[point] = numbers.ReadVector();

            // The colour is not needed.
            numbers.ReadVector();
            var room = Limits.BalItems - observations.Count;
            for (var left = numbers.ReadInteger("the number of views", min: 0, max: room); left > 0; left--)
            {
                observations.Add(ReadView(numbers, point, cameras));
            }
        }

        numbers.RequireEnd();
        if (observations.Count == 0)
        {
            throw numbers.Place.Error("no point has a view, so there is nothing to adjust. Export the views too.");
        }

        return new BalFile([.. observations], cameras, points);
    }

    /// <summary>
    /// An unregistered camera stays as zeros, so that the cameras keep the order of the list of images.
    /// </summary>
    private static double[] ReadCamera(NumberStream numbers)
    {
        var (focalLength, k1, k2) = numbers.ReadVector();
        var matrix = new Matrix3d(numbers.ReadVector(), numbers.ReadVector(), numbers.ReadVector());
        var rotation = focalLength == 0 ? Vector3d.Zero : ToRotationVector(matrix, numbers.Place);
        var translation = numbers.ReadVector();
        return [rotation.X, rotation.Y, rotation.Z, translation.X, translation.Y, translation.Z, focalLength, k1, k2];
    }

    private static Vector3d ToRotationVector(Matrix3d matrix, Place place)
    {
        try
        {
            return Rotation.FromMatrix(matrix).Log();
        }
        catch (ArgumentException)
        {
            throw place.Error("the camera's matrix that ends here is no rotation. Check its three rows.");
        }
    }

    private static BalObservation ReadView(NumberStream numbers, int point, double[][] cameras)
    {
        var camera = numbers.ReadInteger("the camera", min: 0, max: cameras.Length - 1);
        if (BalFile.FocalLength(cameras[camera]) == 0)
        {
            throw numbers.Place.Error($"camera {camera} sees this point, but is not registered. Remove that view.");
        }

        // The number of the keypoint in its image is not needed.
        numbers.ReadReal();
        var u = numbers.ReadReal();
        var v = numbers.ReadReal();
        return new BalObservation(camera, point, u, v);
    }
}
