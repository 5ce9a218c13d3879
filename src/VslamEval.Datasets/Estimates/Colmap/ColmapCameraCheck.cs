using VslamEval.Colmap;
using VslamEval.Files;

namespace VslamEval.Datasets.Estimates.Colmap;

/// <summary>
/// Compares a model's cameras with the sequence's, by where they show the same rays. So it does not matter that they
/// have different lens models.
/// </summary>
internal static class ColmapCameraCheck
{
    private const int GridSide = 9;

    /// <summary>
    /// The largest median distance, as a share of the image's diagonal. A focal length that is 3% off comes to this,
    /// which is more than a self-calibration that has worked leaves.
    /// </summary>
    private const double MaxShareOfDiagonal = 0.01;

    public static IEnumerable<Warning> Run(ColmapModel model, ColmapImage[] images, Camera ofSequence)
    {
        var rays = RaysOnGrid(ofSequence);
        var cameraIds = images.Select(image => image.CameraId).Distinct().ToList();
        var maxPixels = MaxShareOfDiagonal * double.Hypot(ofSequence.Width, ofSequence.Height);
        var differing = cameraIds
            .Select(id => model.Cameras[id].ToCamera())
            .OfType<Camera>()
            .Select(camera => (Camera: camera, Pixels: MedianDistance(camera, ofSequence, rays)))
            .Where(compared => compared.Pixels > maxPixels)
            .ToList();
        if (differing.Count == 0)
        {
            yield break;
        }

        var (worst, pixels) = differing.MaxBy(compared => compared.Pixels);
        var subject =
            cameraIds.Count == 1
                ? "The model's camera is"
                : $"{differing.Count} of the model's {cameraIds.Count} cameras are";
        yield return new Warning(
            "other-camera",
            $"{subject} not the sequence's, and rays land a median of up to {pixels:0.#} px apart: {Describe(worst)} "
                + $"against {Describe(ofSequence)}. If COLMAP calibrated it, the errors include that of its "
                + "calibration. If it ran on undistorted, cropped or scaled images, the errors of the measurements "
                + "and of the map are wrong: run it on the export's images."
        );
    }

    private static List<Vector3d> RaysOnGrid(Camera camera)
    {
        var steps = Enumerable.Range(0, GridSide).Select(step => (step + 0.5) / GridSide).ToList();
        var pixels = steps.SelectMany(x => steps.Select(y => new Pixel(x * camera.Width, y * camera.Height)));
        return [.. pixels.Select(camera.RayOf).OfType<Vector3d>()];
    }

    private static double MedianDistance(Camera first, Camera second, List<Vector3d> rays) =>
        PixelPair.MedianDistance(rays.Select(ray => new PixelPair(first.Project(ray), second.Project(ray))));

    private static string Describe(Camera camera)
    {
        var lens = camera.Distortion is null ? "no distortion" : "distortion";
        return $"fx {camera.Fx:0.#}, fy {camera.Fy:0.#}, cx {camera.Cx:0.#}, cy {camera.Cy:0.#} and {lens}";
    }
}
