using VslamEval.Calibrations.Documents;
using VslamEval.Files;

namespace VslamEval.Calibrations.Formats;

/// <summary>
/// The camera file of VINS-Mono and VINS-Fusion, whose <c>model_type</c> says what its two maps hold.
/// </summary>
internal sealed class VinsCamera(Node root) : ICalibration
{
    public int CameraCount => 1;

    public static bool Describes(Node map) => map.Has("model_type");

    public Intrinsics ReadCamera(int index, Action<Warning> warn)
    {
        var model = root.Require("model_type");
        var camera = Lenses.Normalized(model.Word()) switch
        {
            "pinhole" => ReadPinhole(),
            "kannalabrandt" => ReadFisheye(),
            _ => throw Lenses.Lacking(model),
        };
        return camera with { Size = Intrinsics.ReadSize(root, ["image_width"], ["image_height"]) };
    }

    private Intrinsics ReadPinhole() =>
        Intrinsics.FromKeys(root.Require("projection_parameters")) with
        {
            Distortion = Lenses.RadialTangentialFromKeys(root.Require("distortion_parameters")),
        };

    /// <summary>This model counts the angle's own factor, 1, as its first coefficient.</summary>
    private Intrinsics ReadFisheye()
    {
        var terms = root.Require("projection_parameters");
        double Term(string name) => terms.Require(name).Real();

        return new Intrinsics(Fx: Term("mu"), Fy: Term("mv"), Cx: Term("u0"), Cy: Term("v0"), terms.Place)
        {
            Distortion = new Equidistant(K1: Term("k2"), K2: Term("k3"), K3: Term("k4"), K4: Term("k5")),
        };
    }
}
