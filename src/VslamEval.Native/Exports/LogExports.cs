using System.Runtime.InteropServices;
using static VslamEval.Native.Boundary;

namespace VslamEval.Native;

/// <summary>The log writer, as <c>vslameval.h</c> declares it.</summary>
internal static unsafe class LogExports
{
    [UnmanagedCallersOnly(EntryPoint = "vslameval_log_create")]
    public static int Create(nint folder, nint system, nint reader, int scale, nint* log) =>
        Guard(() =>
        {
            At(log, nameof(log)) = 0;
            MapScale? chosen = scale switch
            {
                0 => null,
                1 => MapScale.Metric,
                2 => MapScale.Unknown,
                _ => throw new ArgumentException($"There is no scale {scale}. Use one of the VSLAMEVAL_SCALE_ values."),
            };
            *log = Register(
                LogWriter.Create(
                    PathOr(folder, "VSLAMEVAL_LOG"),
                    Text(system, nameof(system)),
                    ReaderExports.Reader(reader),
                    chosen
                )
            );
        });

    [UnmanagedCallersOnly(EntryPoint = "vslameval_log_begin_frame")]
    public static int BeginFrame(nint log, int index) => Guard(() => Log(log).BeginFrame(index));

    [UnmanagedCallersOnly(EntryPoint = "vslameval_log_pose")]
    public static int LogPose(nint log, PoseInfo* pose, double* covariance) =>
        Guard(() => Log(log).LogPose(At(pose, nameof(pose)).ToPose(), Optional(covariance, 36)));

    [UnmanagedCallersOnly(EntryPoint = "vslameval_log_feature")]
    public static int LogFeature(nint log, long id, double u, double v) =>
        Guard(() => Log(log).LogFeature(id, new(u, v)));

    [UnmanagedCallersOnly(EntryPoint = "vslameval_log_measurement")]
    public static int LogMeasurement(nint log, long id, double u, double v, double* uRight) =>
        Guard(() => Log(log).LogMeasurement(id, new(u, v), uRight == null ? null : *uRight));

    [UnmanagedCallersOnly(EntryPoint = "vslameval_log_landmark")]
    public static int LogLandmark(nint log, long id, double x, double y, double z, double* covariance) =>
        Guard(() => Log(log).LogLandmark(id, new(x, y, z), Optional(covariance, 9)));

    [UnmanagedCallersOnly(EntryPoint = "vslameval_log_unbounded")]
    public static int LogUnbounded(nint log, long id, double x, double y, double z) =>
        Guard(() => Log(log).LogUnbounded(id, new(x, y, z)));

    [UnmanagedCallersOnly(EntryPoint = "vslameval_log_removed")]
    public static int LogRemoved(nint log, long id) => Guard(() => Log(log).LogRemoved(id));

    [UnmanagedCallersOnly(EntryPoint = "vslameval_log_value")]
    public static int LogValue(nint log, nint name, double number) =>
        Guard(() => Log(log).LogValue(Text(name, nameof(name)), number));

    [UnmanagedCallersOnly(EntryPoint = "vslameval_log_start_new_map")]
    public static int StartNewMap(nint log) => Guard(() => Log(log).StartNewMap());

    [UnmanagedCallersOnly(EntryPoint = "vslameval_log_end_frame")]
    public static int EndFrame(nint log, double* seconds) =>
        Guard(() => Log(log).EndFrame(seconds == null ? null : *seconds));

    [UnmanagedCallersOnly(EntryPoint = "vslameval_log_final_pose")]
    public static int LogFinalPose(nint log, int frame, PoseInfo* pose, int map) =>
        Guard(() => Log(log).LogFinalPose(frame, At(pose, nameof(pose)).ToPose(), map == -1 ? null : map));

    [UnmanagedCallersOnly(EntryPoint = "vslameval_log_final_landmark")]
    public static int LogFinalLandmark(nint log, long id, double x, double y, double z, double* covariance) =>
        Guard(() => Log(log).LogFinalLandmark(id, new(x, y, z), Optional(covariance, 9)));

    [UnmanagedCallersOnly(EntryPoint = "vslameval_log_close")]
    public static int Close(nint log) => Guard(() => Release<LogWriter>(log, nameof(log)).Dispose());

    [UnmanagedCallersOnly(EntryPoint = "vslameval_pose_from_matrix")]
    public static int PoseFromMatrix(double* matrix, PoseInfo* pose) =>
        Guard(() =>
        {
            At(pose, nameof(pose)) = PoseInfo.Of(
                Pose.FromMatrix(MemoryMarshal.CreateReadOnlySpan(in At(matrix, nameof(matrix)), 12))
            );
        });

    private static LogWriter Log(nint log) => Find<LogWriter>(log, nameof(log));

    private static ReadOnlySpan<double> Optional(double* numbers, int count) =>
        numbers == null ? default : new(numbers, count);
}
