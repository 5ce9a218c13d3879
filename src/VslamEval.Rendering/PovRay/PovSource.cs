namespace VslamEval.Rendering;

/// <summary>Our world is right-handed with z up, and POV-Ray's left-handed with y up. Swapping y and z turns one into the other without mirroring pictures.</summary>
internal readonly record struct PovAxes(double MetresPerUnit)
{
    /// <summary>A direction in the other's axes; the swap is its own inverse.</summary>
    public static Vector3d Swap(Vector3d direction) => new(direction.X, direction.Z, direction.Y);

    public Vector3d Point(Vector3d pointInWorld) => Swap(pointInWorld) / MetresPerUnit;
}

/// <summary>Pieces of POV-Ray source.</summary>
internal static class PovSource
{
    public static string Vector(Vector3d v) => $"<{Number.Format(v.X)},{Number.Format(v.Y)},{Number.Format(v.Z)}>";

    /// <summary>A string that stays one whatever it holds.</summary>
    public static string Quote(string text) =>
        $"\"{string.Concat(text.Select(c => c is >= ' ' and <= '~' and not ('"' or '\\') ? c.ToString() : $"\\u{(int)c:X4}"))}\"";

    public static string Declare(Declaration declaration) =>
        $" #declare {declaration.Name} = {(declaration.Number is { } number ? Number.Format(number) : Quote(declaration.Text ?? Path.GetFileName(declaration.File!)))}; ";

    /// <summary>
    /// POV-Ray sends the ray of pixel (u, v) along direction + ((u + ½)/width - ½) right - ((v + ½)/height - ½) up.
    /// So direction is the ray of the image's middle, which is not the optical axis where the principal point is off centre.
    /// </summary>
    public static string Camera(Camera camera, Pose worldFromCamera, PovAxes axes, View view = default)
    {
        string Direction(Vector3d inCamera) => Vector(PovAxes.Swap(worldFromCamera.Rotation * inCamera));
        var middle = camera.Unproject(new((camera.Width - 1) / 2.0, (camera.Height - 1) / 2.0)) - view.Shear(camera);
        return $"camera {{ perspective location {Vector(axes.Point(worldFromCamera * view.Pupil))} direction {Direction(middle)} "
            + $"right {Direction(new(camera.Width / camera.Fx, 0, 0))} up {Direction(new(0, -camera.Height / camera.Fy, 0))} }}";
    }
}
