namespace VslamEval.Sensors;

// A ray at the angle θ to the optical axis brings cos⁴ θ of the light of a ray along it. For a pixel at the distance r
// from the principal point, in units of the focal length, tan θ = r, and so cos⁴ θ = 1 / (1 + r²)². A strength a makes
// the amount of vignetting independent of the field of view:
//
//     V(r) = 1 / (1 + a r²)².
//
// The user gives the share L that is lost in the furthest corner, at the distance R. V(R) = 1 − L gives
//
//     a = (1 / √(1 − L) − 1) / R².

/// <summary>Computes the share of the light that reaches each pixel through the lens.</summary>
internal static class VignettingMap
{
    /// <summary>Avoids a division by zero for an image whose only pixel is its principal point.</summary>
    private const double MinSquaredRadius = 1e-30;

    /// <summary>V for each pixel, by rows.</summary>
    public static float[] Compute(Camera camera, double cornerLoss)
    {
        var squaredCornerRadius = Math.Max(MinSquaredRadius, SquaredRadiusOfFurthestCorner(camera));
        var strength = (1 / Math.Sqrt(1 - cornerLoss) - 1) / squaredCornerRadius;

        var shares = new float[camera.Width * camera.Height];
        for (var v = 0; v < camera.Height; v++)
        {
            for (var u = 0; u < camera.Width; u++)
            {
                shares[v * camera.Width + u] = (float)Math.Pow(1 + strength * SquaredRadius(camera, u, v), -2);
            }
        }

        return shares;
    }

    private static double SquaredRadiusOfFurthestCorner(Camera camera)
    {
        var right = camera.Width - 1;
        var bottom = camera.Height - 1;
        var ofTop = Math.Max(SquaredRadius(camera, u: 0, v: 0), SquaredRadius(camera, right, v: 0));
        var ofBottom = Math.Max(SquaredRadius(camera, u: 0, bottom), SquaredRadius(camera, right, bottom));
        return Math.Max(ofTop, ofBottom);
    }

    private static double SquaredRadius(Camera camera, double u, double v) =>
        Math.Pow((u - camera.Cx) / camera.Fx, 2) + Math.Pow((v - camera.Cy) / camera.Fy, 2);
}
