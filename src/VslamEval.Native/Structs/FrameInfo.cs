namespace VslamEval.Native.Structs;

/// <summary><c>vslameval_frame_info</c>. Its pointers hold until the frame is closed.</summary>
internal readonly record struct FrameInfo(
    long Nanoseconds,
    int Index,
    int Width,
    int Height,
    int Channels,
    nint Left,
    nint Right,
    nint Features,
    int FeatureCount
);

/// <summary><c>vslameval_oracle_info</c>: arrays of the two structs below.</summary>
internal readonly record struct OracleInfo(nint Normals, nint Measurements, int NormalCount, int MeasurementCount);

/// <summary><c>vslameval_normal</c>.</summary>
internal readonly record struct NormalInfo(long Id, Vector3d Normal);

/// <summary><c>vslameval_measurement</c>. <see cref="URight"/> is NaN for a monocular camera.</summary>
internal readonly record struct MeasurementInfo(long Id, Pixel Pixel, double URight);
