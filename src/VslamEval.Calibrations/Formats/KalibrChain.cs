using VslamEval.Calibrations.Documents;
using VslamEval.Files;

namespace VslamEval.Calibrations.Formats;

/// <summary>
/// Kalibr's camchain: a <see cref="KalibrCamera"/> under each of the keys <c>cam0</c>, <c>cam1</c> and so on. A
/// camera's <c>T_cn_cnm1</c> takes points from the previous camera to it. OpenVINS' variant has no such chain, and
/// relates the cameras through their poses on the IMU.
/// </summary>
internal sealed class KalibrChain(Node root) : ICalibration
{
    // Kalibr computes the chain and the poses on the IMU from each other, so they differ only if they were edited.
    private const double AgreementMetres = 1e-3;
    private const double AgreementRadians = 1e-3;

    public int CameraCount
    {
        get
        {
            var count = 0;
            while (root.Has(Key(count)))
            {
                count++;
            }

            return count;
        }
    }

    public static bool Describes(Node map) => map.Has(Key(0));

    public Intrinsics ReadCamera(int index, Action<Warning> warn) =>
        new KalibrCamera(root.Require(Key(index))).ReadCamera(index: 0, warn);

    public Pose ReadFirstFromSecond(Action<Warning> warn)
    {
        var second = root.Require(Key(1));
        var throughBody = BodyPose.Find(root.Require(Key(0)))?.Inverse() * BodyPose.Find(second);
        if (throughBody is { } onlyPose && !second.Has("T_cn_cnm1"))
        {
            return onlyPose;
        }

        var chain = second.Require("T_cn_cnm1");
        var secondFromFirst = chain.Transform();
        if (secondFromFirst * throughBody is { } difference && !IsNegligible(difference))
        {
            var message =
                $"{chain.Place}: T_cn_cnm1 and the cameras' poses on the IMU disagree by "
                + $"{1000 * difference.Translation.Length:0.#} mm and "
                + $"{double.RadiansToDegrees(difference.Rotation.Angle):0.##}°. T_cn_cnm1 is used.";
            warn(new Warning("inconsistent-rig", message));
        }

        return secondFromFirst.Inverse();
    }

    private static string Key(int index) => $"cam{index}";

    private static bool IsNegligible(Pose difference) =>
        difference.Translation.Length < AgreementMetres && difference.Rotation.Angle < AgreementRadians;
}
