using System.Runtime.InteropServices;
using VslamEval.Native.Structs;
using static VslamEval.Native.Exports.Boundary;
using static VslamEval.Native.Exports.CArguments;

namespace VslamEval.Native.Exports;

/// <summary>The functions of a log, which <c>vslameval.h</c> declares and documents.</summary>
internal static unsafe class LogExports
{
    private const int PoseDimension = 6;
    private const int PointDimension = 3;

    /// <summary>The numbers of the 3x4 matrix [R t].</summary>
    private const int PoseMatrixLength = 12;

    /// <summary>As the map of a final pose, this means the map in which its frame was tracked.</summary>
    private const int MapOfTheFrame = -1;

    [UnmanagedCallersOnly(EntryPoint = "vslameval_log_create")]
    public static Status Create(nint folder, nint system, nint reader, int scale, nint* log) =>
        Guard(() =>
        {
            RequirePointer(log, nameof(log));
            *log = 0;
            var mapScale = ReadScale(scale);
            var logFolder = PathOrVariable(folder, "VSLAMEVAL_LOG");
            var systemName = RequireText(system, nameof(system));
            var writer = LogWriter.Create(logFolder, systemName, OpenReader.Of(reader).Reader, mapScale);
            *log = Handles.Register(writer);
        });

    [UnmanagedCallersOnly(EntryPoint = "vslameval_log_begin_frame")]
    public static Status BeginFrame(nint log, int index) => Guard(() => WriterOf(log).BeginFrame(index));

    [UnmanagedCallersOnly(EntryPoint = "vslameval_log_pose")]
    public static Status LogPose(nint log, PoseInfo* pose, double* covariance) =>
        Guard(() =>
        {
            var writer = WriterOf(log);
            RequirePointer(pose, nameof(pose));
            writer.LogPose(pose->ToPose(), OptionalCovariance(covariance, PoseDimension));
        });

    [UnmanagedCallersOnly(EntryPoint = "vslameval_log_feature")]
    public static Status LogFeature(nint log, long id, double u, double v) =>
        Guard(() => WriterOf(log).LogFeature(id, new Pixel(u, v)));

    [UnmanagedCallersOnly(EntryPoint = "vslameval_log_measurement")]
    public static Status LogMeasurement(nint log, long id, double u, double v, double* uRight) =>
        Guard(() => WriterOf(log).LogMeasurement(id, new Pixel(u, v), OptionalNumber(uRight)));

    [UnmanagedCallersOnly(EntryPoint = "vslameval_log_landmark")]
    public static Status LogLandmark(nint log, long id, double x, double y, double z, double* covariance) =>
        Guard(() =>
        {
            var position = new Vector3d(x, y, z);
            WriterOf(log).LogLandmark(id, position, OptionalCovariance(covariance, PointDimension));
        });

    [UnmanagedCallersOnly(EntryPoint = "vslameval_log_unbounded")]
    public static Status LogUnbounded(nint log, long id, double x, double y, double z) =>
        Guard(() => WriterOf(log).LogUnbounded(id, new Vector3d(x, y, z)));

    [UnmanagedCallersOnly(EntryPoint = "vslameval_log_removed")]
    public static Status LogRemoved(nint log, long id) => Guard(() => WriterOf(log).LogRemoved(id));

    [UnmanagedCallersOnly(EntryPoint = "vslameval_log_value")]
    public static Status LogValue(nint log, nint name, double number) =>
        Guard(() => WriterOf(log).LogValue(RequireText(name, nameof(name)), number));

    [UnmanagedCallersOnly(EntryPoint = "vslameval_log_start_new_map")]
    public static Status StartNewMap(nint log) => Guard(() => WriterOf(log).StartNewMap());

    [UnmanagedCallersOnly(EntryPoint = "vslameval_log_end_frame")]
    public static Status EndFrame(nint log, double* seconds) =>
        Guard(() => WriterOf(log).EndFrame(OptionalNumber(seconds)));

    [UnmanagedCallersOnly(EntryPoint = "vslameval_log_final_pose")]
    public static Status LogFinalPose(nint log, int frame, PoseInfo* pose, int map) =>
        Guard(() =>
        {
            var writer = WriterOf(log);
            RequirePointer(pose, nameof(pose));
            writer.LogFinalPose(frame, pose->ToPose(), map == MapOfTheFrame ? null : map);
        });

    [UnmanagedCallersOnly(EntryPoint = "vslameval_log_final_landmark")]
    public static Status LogFinalLandmark(nint log, long id, double x, double y, double z, double* covariance) =>
        Guard(() =>
        {
            var position = new Vector3d(x, y, z);
            WriterOf(log).LogFinalLandmark(id, position, OptionalCovariance(covariance, PointDimension));
        });

    [UnmanagedCallersOnly(EntryPoint = "vslameval_log_close")]
    public static Status Close(nint log) => Guard(() => Handles.Release<LogWriter>(log, nameof(log)).Dispose());

    [UnmanagedCallersOnly(EntryPoint = "vslameval_pose_from_matrix")]
    public static Status PoseFromMatrix(double* matrix, PoseInfo* pose) =>
        Guard(() =>
        {
            RequirePointer(pose, nameof(pose));
            RequirePointer(matrix, nameof(matrix));
            var rows = new ReadOnlySpan<double>(matrix, PoseMatrixLength);
            *pose = PoseInfo.Of(Pose.FromMatrix(rows));
        });

    private static LogWriter WriterOf(nint log) => Handles.Find<LogWriter>(log, nameof(log));

    /// <summary>Reads a <c>VSLAMEVAL_SCALE_</c> value. Null leaves the scale to the kind of camera.</summary>
    private static MapScale? ReadScale(int scale) =>
        scale switch
        {
            0 => null,
            1 => MapScale.Metric,
            2 => MapScale.Unknown,
            _ => throw new ArgumentException($"There is no scale {scale}. Use one of the VSLAMEVAL_SCALE_ values."),
        };
}
