using VslamEval.Sequences;
using VslamEval.Tests.Evaluation;
using VslamEval.Tests.Rendering;

namespace VslamEval.Tests.Datasets;

/// <summary>
/// OpenCV is the oracle: it projects a spot into two realistic cameras on a body. After the import, the spot must lie
/// where our pinhole pair and our truth put it.
/// </summary>
public sealed class RectificationTests : IDisposable
{
    private const long FrameNanoseconds = 1403715524050000000;
    private const long Millisecond = 1_000_000;
    private const string DistortionCoefficients = "-0.12, 0.03, 0.002, -0.001";

    private static readonly Pose WorldFromBody = new Random(2).Pose();
    private static readonly Pose BodyFromLeft = new Random(1).Pose();
    private static readonly Pose LeftFromRight = new(
        Rotation.Exp(new Vector3d(0.02, -0.03, 0.015)),
        new Vector3d(0.11, 0.004, -0.003)
    );
    private static readonly Vector3d SpotInLeft = new(0.5, -0.3, 1.6);

    private readonly Sandbox _box = new();

    [Fact]
    [Trait("Category", Peers.Category)]
    public async Task An_unrectified_distorted_rig_on_a_body_is_rectified_and_its_truth_follows()
    {
        await WriteCameraAsync("cam0", BodyFromLeft, intrinsics: "200.0, 198.0, 155.0, 124.0", isFisheye: false);
        var bodyFromRight = BodyFromLeft * LeftFromRight;
        await WriteCameraAsync("cam1", bodyFromRight, intrinsics: "205.0, 198.0, 164.0, 124.0", isFisheye: true);
        WriteTruth();

        var import = await _box.JsonAsync("import", "euroc", ".", "--out", "s");
        await _box.JsonAsync("import", "euroc", ".", "--truth-extrinsic", "mav0/cam0/sensor.yaml", "--out", "told");

        var sequence = Sequence.Load(_box["s"]);
        Assert.Equal(["rectified"], import.WarningCodes());
        Assert.Null(sequence.Camera.Distortion);

        // Naming the data set's own extrinsic must not apply it a second time.
        var worldFromRectified = sequence.TruePoses().Single().WorldFromCamera;
        var withNamedExtrinsic = Sequence.Load(_box["told"]).TruePoses().Single().WorldFromCamera;
        Near.Equal(worldFromRectified, withNamedExtrinsic, 1e-9);

        var spotInRectified = worldFromRectified.Inverse() * WorldFromBody * BodyFromLeft * SpotInLeft;
        foreach (var (cameraIndex, image) in sequence.ReadImages(0, PixelFormat.Grey).Index())
        {
            var cameraCentre = cameraIndex * sequence.Camera.LeftFromRight.Translation;
            var expected = sequence.Camera.Project(spotInRectified - cameraCentre);
            var found = Renders.Blob(image, expected, 12).Centroid;
            Near.Equal(expected, found, 0.05);
        }
    }

    public void Dispose() => _box.Dispose();

    /// <summary>Writes a camera's folder, whose one image shows the spot as a Gaussian blob.</summary>
    private async Task WriteCameraAsync(string name, Pose bodyFromCamera, string intrinsics, bool isFisheye)
    {
        var upperRows = string.Join(", ", MadeTrajectory.KittiRow(bodyFromCamera));
        var sensorYaml = $"""
            # A camera
            T_BS:
              data: [{upperRows},
                     0.0, 0.0, 0.0, 1.0]
            resolution: [320, 240]
            intrinsics: [{intrinsics}] #fu, fv, cu, cv
            distortion_model: {(isFisheye ? "equidistant" : "radial-tangential")}
            distortion_coefficients: [{DistortionCoefficients}]
            """;
        _box.Write($"mav0/{name}/sensor.yaml", sensorYaml);
        _box.Write($"mav0/{name}/data.csv", $"#timestamp [ns],filename\r\n{FrameNanoseconds},a.png\r\n");

        var spot = bodyFromCamera.Inverse() * BodyFromLeft * SpotInLeft;
        var script = $"""
            import cv2, numpy as np
            fx, fy, cx, cy = {intrinsics}
            camera_matrix = np.array([[fx, 0, cx], [0, fy, cy], [0, 0, 1]])
            distortion = np.array([{DistortionCoefficients}])
            spot = np.array([[[{spot.X}, {spot.Y}, {spot.Z}]]])
            project = {(isFisheye ? "cv2.fisheye.projectPoints" : "cv2.projectPoints")}
            u, v = project(spot, np.zeros(3), np.zeros(3), camera_matrix, distortion)[0].ravel()
            y, x = np.mgrid[:240, :320]
            cv2.imwrite("mav0/{name}/data/a.png", np.uint8(255.4 * np.exp(-((x - u) ** 2 + (y - v) ** 2) / 8)))
            """;
        Directory.CreateDirectory(_box[$"mav0/{name}/data"]);
        await _box.Command(Peers.Python, "-c", script).OutputAsync();
    }

    /// <summary>Writes a state before the frame and one after it, which interpolate to the body's pose.</summary>
    private void WriteTruth()
    {
        var before = StateRow(FrameNanoseconds - Millisecond, shiftAlongX: -0.01);
        var after = StateRow(FrameNanoseconds + 4 * Millisecond, shiftAlongX: 0.04);
        _box.Write("mav0/state_groundtruth_estimate0/data.csv", before + after);

        static string StateRow(long nanoseconds, double shiftAlongX)
        {
            var (rotation, position) = WorldFromBody;
            return $"{nanoseconds},{position.X + shiftAlongX},{position.Y},{position.Z},"
                + $"{rotation.W},{rotation.X},{rotation.Y},{rotation.Z},0,0,0,0,0,0,0,0,0\n";
        }
    }
}
