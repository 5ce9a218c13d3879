using VslamEval.Files;

namespace VslamEval.Datasets.Export.Settings;

/// <summary>
/// DSO's <c>camera.txt</c>, which has four lines: the lens model with the intrinsics and the distortion; the size of
/// the images; how to undistort them; and their size after that.
/// </summary>
internal static class DsoSettings
{
    public static string[] Lines(Camera camera)
    {
        var model = camera.Distortion switch
        {
            RadialTangential => "RadTan",
            Equidistant => "EquiDistant",
            _ => "Pinhole",
        };

        // DSO's radial model has no k3, and its pinhole has a single zero in the place of the distortion.
        var lensTermCount = camera.Distortion is null ? 1 : 4;
        var lensTerms = Calibration.LensTerms(camera.Distortion).Take(lensTermCount);
        var numbers = Calibration.Intrinsics(camera).Concat(lensTerms).Select(term => Number.Format(term.Value));

        var size = $"{camera.Width} {camera.Height}";
        var undistortion = camera.Distortion is null ? "none" : "crop";
        return [$"{model} {string.Join(' ', numbers)}", size, undistortion, size];
    }
}
