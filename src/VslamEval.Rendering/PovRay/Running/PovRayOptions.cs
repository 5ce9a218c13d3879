using VslamEval.Rendering.Setups;

namespace VslamEval.Rendering.PovRay.Running;

/// <summary>POV-Ray's command-line options, by what they do.</summary>
internal static class PovRayOptions
{
    public const string NoOutputFile = "-F";
    public const string PrintProgress = "+V";
    public const string PrintStatistics = "+GS";
    public const string NoAntialiasing = "-A";
    public const string NoAlphaChannel = "-UA";
    public const string NoDither = "Dither=off";
    public const string LinearOutput = "File_Gamma=1.0";
    public const string SrgbOutput = "File_Gamma=sRGB";

    /// <summary>The quality level from which POV-Ray computes everything, also radiosity and photons.</summary>
    public const int FullQuality = 9;

    /// <summary>The quality level that has all kinds of surface, but no fog, media, radiosity or photons.</summary>
    public const int SurfaceQuality = 8;

    /// <summary>The quality level from which anything shows through a surface.</summary>
    public const int TransparencyQuality = 6;

    /// <summary>Keeps a scene's own <c>bounded_by</c>, since <c>trace()</c> honours that too.</summary>
    public const string KeepBounds = "-UR";

    /// <summary>Jitter would move a pixel's rays away from where the camera model has them.</summary>
    private const string NoJitter = "-J";

    /// <summary>Method 2 samples a pixel symmetrically. Method 1 smears it towards those that it compares.</summary>
    private const string RecursiveAntialiasing = "+AM2";

    /// <summary>
    /// No display, no pause, no continuing of an earlier image and no progress, but fatal errors are printed: whatever
    /// the user's povray.ini says.
    /// </summary>
    public static readonly string[] Unattended = ["-D", "-P", "-C", "-V", "+GF"];

    /// <summary>Images go to the standard output as 16-bit PPM, which <see cref="PpmReader"/> reads.</summary>
    public static readonly string[] PpmToPipe = ["+FP16", "+O-"];

    /// <summary>Images go to the standard output as Radiance HDR, which <see cref="HdrRow"/> reads.</summary>
    public static readonly string[] HdrToPipe = ["+FH", "+O-"];

    public static string Quality(int level) => $"+Q{level}";

    public static string[] ImageSize(int width, int height) => [$"+W{width}", $"+H{height}"];

    /// <summary>Renders only this many rows at the top of the image.</summary>
    public static string FirstRows(int count) => $"+ER{count}";

    /// <summary>An animation whose <c>frame_number</c> counts from 0, and whose clock stays at 0.</summary>
    public static string[] Animation(int frameCount) => ["+KFI0", $"+KFF{frameCount - 1}", "+KI0", "+KF0"];

    /// <summary>An image of up to this size is held in memory. A larger one would go through a file.</summary>
    public static string ImageMemory(int megabytes) => $"+MI{megabytes}";

    public static string Threads(int count) => $"+WT{count}";

    /// <summary>Sets an identifier before the scene is parsed.</summary>
    public static string Declare(string identifier, int value = 1) => $"Declare={identifier}={value}";

    /// <summary>The options for a setup's colour images.</summary>
    public static string[] ForPovRay(this RenderOptions options) =>
        [Quality(options.Quality), NoAlphaChannel, KeepBounds, NoDither, NoJitter, .. Antialiasing(options)];

    private static string[] Antialiasing(RenderOptions options)
    {
        if (options.Antialiasing == RenderOptions.AntialiasingOff)
        {
            return [NoAntialiasing];
        }

        // A threshold of 0 splits every pixel.
        var threshold = options.Antialiasing == RenderOptions.AntialiasingFull ? 0 : options.AntialiasingThreshold;
        return
        [
            FormattableString.Invariant($"+A{threshold:F6}"),
            RecursiveAntialiasing,
            $"+R{options.AntialiasingDepth}",
        ];
    }
}
