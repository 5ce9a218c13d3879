using VslamEval.Files;
using VslamEval.Rendering.Setups;
using VslamEval.Rendering.Views;

namespace VslamEval.Rendering.PovRay.Language;

/// <summary>Writes values and statements as POV-Ray source.</summary>
internal static class PovSource
{
    public static string Vector(Vector3d vector) =>
        $"<{Number.Format(vector.X)},{Number.Format(vector.Y)},{Number.Format(vector.Z)}>";

    /// <summary>The statement that gives a scene a value of its setup.</summary>
    public static string Declare(Declaration declaration) => $" #declare {declaration.Name} = {ValueOf(declaration)}; ";

    /// <summary>
    /// The statement for a pinhole camera, seen from the view's point of the aperture. POV-Ray sends the ray of the
    /// pixel (u, v) along direction + ((u + ½) / width - ½) right - ((v + ½) / height - ½) up. So direction is the ray
    /// of the image's middle, which is not the optical axis where the principal point is off centre.
    /// </summary>
    public static string Camera(Camera camera, Pose worldFromCamera, PovAxes axes, View view = default)
    {
        string InScene(Vector3d directionInCamera) =>
            Vector(PovAxes.Swap(worldFromCamera.Rotation * directionInCamera));

        var middle = new Pixel((camera.Width - 1) / 2.0, (camera.Height - 1) / 2.0);
        var location = Vector(axes.Point(worldFromCamera * view.Pupil));
        var direction = InScene(camera.Unproject(middle) - view.Shear(camera));
        var right = InScene(new Vector3d(camera.Width / camera.Fx, 0, 0));
        var up = InScene(new Vector3d(0, -camera.Height / camera.Fy, 0));
        return $"camera {{ perspective location {location} direction {direction} right {right} up {up} }}";
    }

    /// <summary>A declared file has been copied beside the scene's main file, so its name alone finds it.</summary>
    private static string ValueOf(Declaration declaration)
    {
        if (declaration.Number is { } number)
        {
            return Number.Format(number);
        }

        return Quote(declaration.Text ?? Path.GetFileName(declaration.File!));
    }

    /// <summary>A string literal that nothing in the text can break out of.</summary>
    private static string Quote(string text) => $"\"{string.Concat(text.Select(Escape))}\"";

    private static string Escape(char character)
    {
        var isPlain = character is >= ' ' and <= '~' and not ('"' or '\\');
        return isPlain ? character.ToString() : $"\\u{(int)character:X4}";
    }
}
