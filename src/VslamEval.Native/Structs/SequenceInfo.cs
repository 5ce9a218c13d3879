using System.Runtime.CompilerServices;

namespace VslamEval.Native.Structs;

// The structs in this folder are those of vslameval.h, field for field. Compiled programs depend on their layouts, so
// none ever changes: more comes through new functions.

/// <summary><c>vslameval_sequence_info</c>. The flags are 0 or 1.</summary>
internal readonly record struct SequenceInfo(
    CameraInfo Camera,
    int FirstFrame,
    int FrameCount,
    int ReplaysFeatures,
    int HasDepth
)
{
    public static SequenceInfo Of(SequenceReader reader) =>
        new(
            CameraInfo.Of(reader.Camera),
            reader.FirstFrame,
            reader.FrameCount,
            ReplaysFeatures: reader.ReplaysFeatures ? 1 : 0,
            HasDepth: reader.HasDepth ? 1 : 0
        );
}

/// <summary><c>vslameval_camera</c>.</summary>
internal readonly record struct CameraInfo(
    int Width,
    int Height,
    double Fx,
    double Fy,
    double Cx,
    double Cy,
    double Baseline,
    double FrameRate,
    double Shutter,
    LensKind Lens,
    LensCoefficients Distortion,
    double Readout,
    double Aperture,
    double FocusDistance
)
{
    public static CameraInfo Of(Camera camera)
    {
        var kind = LensKind.Pinhole;
        var coefficients = default(LensCoefficients);
        switch (camera.Distortion)
        {
            case RadialTangential lens:
                kind = LensKind.RadialTangential;
                coefficients = LensCoefficients.Of([lens.K1, lens.K2, lens.P1, lens.P2, lens.K3]);
                break;
            case Equidistant lens:
                kind = LensKind.Equidistant;
                coefficients = LensCoefficients.Of([lens.K1, lens.K2, lens.K3, lens.K4]);
                break;
        }

        return new CameraInfo(
            camera.Width,
            camera.Height,
            camera.Fx,
            camera.Fy,
            camera.Cx,
            camera.Cy,
            camera.Baseline,
            camera.FrameRate,
            camera.Shutter,
            kind,
            coefficients,
            camera.Readout,
            camera.Aperture,
            camera.FocusDistance
        );
    }
}

/// <summary>The lens models, with their numbers in <c>vslameval.h</c>.</summary>
internal enum LensKind
{
    Pinhole = 0,
    RadialTangential = 1,
    Equidistant = 2,
}

/// <summary>A <c>double[8]</c> inside its struct: a lens's coefficients in OpenCV's order, and then zeros.</summary>
[InlineArray(8)]
internal struct LensCoefficients
{
    private double _first;

    public static LensCoefficients Of(ReadOnlySpan<double> terms)
    {
        var coefficients = default(LensCoefficients);
        terms.CopyTo(coefficients);
        return coefficients;
    }
}
