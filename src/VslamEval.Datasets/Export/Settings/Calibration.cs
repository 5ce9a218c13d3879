namespace VslamEval.Datasets.Export.Settings;

/// <summary>A number of a calibration, with the name that OpenCV and most settings files give it.</summary>
internal readonly record struct CalibrationTerm(string Name, double Value);

/// <summary>A camera's numbers, in the order in which other systems' files list them.</summary>
internal static class Calibration
{
    /// <summary>
    /// RGB-D systems turn depth into the disparity of a virtual right camera. This is about the baseline, in metres, of
    /// the sensor that TUM used.
    /// </summary>
    public const double VirtualBaseline = 0.075;

    public static CalibrationTerm[] Intrinsics(Camera camera)
    {
        return
        [
            new CalibrationTerm("fx", camera.Fx),
            new CalibrationTerm("fy", camera.Fy),
            new CalibrationTerm("cx", camera.Cx),
            new CalibrationTerm("cy", camera.Cy),
        ];
    }

    /// <summary>
    /// The four terms of an equidistant lens, or the five of a radial-tangential one, with k3 last. A pinhole has those
    /// five as zeros.
    /// </summary>
    public static CalibrationTerm[] LensTerms(Distortion? distortion)
    {
        if (distortion is Equidistant fisheye)
        {
            return
            [
                new CalibrationTerm("k1", fisheye.K1),
                new CalibrationTerm("k2", fisheye.K2),
                new CalibrationTerm("k3", fisheye.K3),
                new CalibrationTerm("k4", fisheye.K4),
            ];
        }

        var lens = distortion as RadialTangential ?? new RadialTangential(K1: 0, K2: 0, P1: 0, P2: 0, K3: 0);
        return
        [
            new CalibrationTerm("k1", lens.K1),
            new CalibrationTerm("k2", lens.K2),
            new CalibrationTerm("p1", lens.P1),
            new CalibrationTerm("p2", lens.P2),
            new CalibrationTerm("k3", lens.K3),
        ];
    }

    /// <summary>The 4x4 pose, by rows, of the left (0) or right (1) camera in the left camera's frame.</summary>
    public static IEnumerable<double> LeftFromCameraMatrix(Camera camera, int cameraIndex)
    {
        double[][] rows =
        [
            [1, 0, 0, cameraIndex * camera.Baseline],
            [0, 1, 0, 0],
            [0, 0, 1, 0],
            [0, 0, 0, 1],
        ];
        return rows.SelectMany(row => row);
    }
}
