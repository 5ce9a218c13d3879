using VslamEval.Numerics;

namespace VslamEval.Slam;

/// <summary>How a feature should look in one eye now.</summary>
/// <param name="Patch">Its first view.</param>
/// <param name="FirstFromOffset">The homography from a pixel's offset from the feature, now, to its position in the first image.</param>
internal readonly record struct Appearance(Patch Patch, Matrix3d FirstFromOffset)
{
    /// <summary>As it was first seen at <paramref name="pixel"/>.</summary>
    public static Appearance Unwarped(Patch patch, Pixel pixel) => new(patch, Shift(pixel));

    public static Appearance Affine(Patch patch, Warp nowFromFirst) =>
        nowFromFirst.Inverse() is var (a, b, c, d)
            ? new(patch, new(new(a, b, patch.Centre.U), new(c, d, patch.Centre.V), Vector3d.UnitZ))
            : default;

    /// <summary>
    /// As seen from elsewhere, for a patch on a plane. The plane through the point ray/ρ with normal n holds the X with
    /// ρ n·X / n·ray = 1, so on it R X + t is the linear map (R + ρ t nᵀ / n·ray) X.
    /// </summary>
    public static Appearance Warped(
        Patch patch,
        Camera camera,
        Pose eyeFromFirst,
        Vector3d ray,
        double inverseDepth,
        Vector3d normal
    )
    {
        var homography =
            eyeFromFirst.Rotation.ToMatrix()
            + inverseDepth / normal.Dot(ray) * Matrix3d.Outer(eyeFromFirst.Translation, normal);
        return new(
            patch,
            Calibration(camera, ray)
                * (Calibration(camera, homography * ray) * homography).Inverse()
                * Shift(camera.Project(homography * ray))
        );
    }

    // Across a patch, a lens is as good as linear.
    private static Matrix3d Calibration(Camera camera, Vector3d near) =>
        (camera.ProjectionRows(near / near.Z), camera.Project(near)) is var ((byU, byV), (u, v))
            ? new(byU with { Z = byU.Z + u }, byV with { Z = byV.Z + v }, Vector3d.UnitZ)
            : default;

    private static Matrix3d Shift(Pixel by) => new(new(1, 0, by.U), new(0, 1, by.V), Vector3d.UnitZ);
}

/// <summary>A square of expected grey values with mean 0 and length 1, so that matching ignores brightness and contrast.</summary>
internal sealed class Template(int radius)
{
    public int Radius => radius;

    public float[] Values { get; } = new float[(2 * radius + 1) * (2 * radius + 1)];

    /// <summary>Draws the feature at an offset from the middle pixel. False where there is no contrast to match.</summary>
    public bool Draw(Appearance appearance, double offsetU = 0, double offsetV = 0)
    {
        var (map, next, sum) = (appearance.FirstFromOffset, 0, 0f);
        var stepAcross = map * Vector3d.UnitX;
        for (var y = -radius; y <= radius; y++)
        {
            var point = map * new Vector3d(-radius - offsetU, y - offsetV, 1);
            for (var x = -radius; x <= radius; x++, point += stepAcross)
            {
                var (u, v) = (point.X / point.Z, point.Y / point.Z);
                if (!double.IsFinite(u + v))
                {
                    return false;
                }

                sum += Values[next++] = appearance.Patch.Sample(u, v);
            }
        }

        var (mean, energy) = (sum / Values.Length, 0f);
        foreach (ref var value in Values.AsSpan())
        {
            value -= mean;
            energy += value * value;
        }

        var scale = 1 / MathF.Sqrt(energy);
        foreach (ref var value in Values.AsSpan())
        {
            value *= scale;
        }

        return energy > 1;
    }
}
