namespace VslamEval;

/// <summary>A camera on its path: the one place that knows when each row is exposed. Rendering and the truth both ask here.</summary>
/// <param name="Camera">The calibration.</param>
/// <param name="Path">Of the left eye.</param>
internal sealed record MovingCamera(Camera Camera, Trajectory Path)
{
    /// <summary>An eye's pose while it exposes a row, in the frame whose middle row has this time.</summary>
    public Pose WorldFromEye(Timestamp time, double row, int eye = 0)
    {
        var left = Path.At(time.Plus(Camera.RowDelay(row)));
        return eye == 0 ? left : left * Camera.LeftFromRight;
    }

    /// <summary>The point in an eye's frame at the time of the row that it appears in; null behind the camera.</summary>
    public Vector3d? InEye(Timestamp time, Vector3d pointInWorld, int eye = 0)
    {
        // The row depends on the time and the time on the row. Secants solve that also where the image outruns the shutter.
        var (row, before, missBefore) = ((Camera.Height - 1) / 2.0, 0.0, 0.0);
        for (var iteration = 0; ; iteration++)
        {
            var point = WorldFromEye(time, row, eye).Inverse() * pointInWorld;
            var miss = Math.Clamp(Camera.Project(point).V, -Camera.Height, 2 * Camera.Height) - row;
            if (!(point.Z > 1e-9) || Camera.Readout == 0 || Math.Abs(miss) < 1e-4 || iteration == 30)
            {
                return point.Z > 1e-9 ? point : null;
            }

            var step = iteration == 0 || miss == missBefore ? miss : miss * (row - before) / (missBefore - miss);
            (before, missBefore, row) = (row, miss, Math.Clamp(row + step, -Camera.Height, 2 * Camera.Height));
        }
    }

    public Pixel? Project(Timestamp time, Vector3d pointInWorld, int eye = 0) =>
        InEye(time, pointInWorld, eye) is { } point ? Camera.Project(point) : null;
}
