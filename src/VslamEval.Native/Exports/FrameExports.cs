using System.Runtime.InteropServices;
using VslamEval.Native.Structs;
using static VslamEval.Native.Exports.Boundary;
using static VslamEval.Native.Exports.CArguments;

namespace VslamEval.Native.Exports;

/// <summary>The functions of a frame, which <c>vslameval.h</c> declares and documents.</summary>
internal static unsafe class FrameExports
{
    [UnmanagedCallersOnly(EntryPoint = "vslameval_frame_get")]
    public static Status GetInfo(nint frame, FrameInfo* info) =>
        Guard(() =>
        {
            RequirePointer(info, nameof(info));
            *info = PinnedFrame.Of(frame).Info;
        });

    [UnmanagedCallersOnly(EntryPoint = "vslameval_frame_oracle")]
    public static Status GetOracle(nint frame, OracleInfo* info) =>
        Guard(() =>
        {
            RequirePointer(info, nameof(info));
            *info = PinnedFrame.Of(frame).Oracle;
        });

    [UnmanagedCallersOnly(EntryPoint = "vslameval_frame_depth")]
    public static Status GetDepth(nint frame, nint* metres) =>
        Guard(() =>
        {
            RequirePointer(metres, nameof(metres));
            *metres = PinnedFrame.Of(frame).Depth;
        });

    [UnmanagedCallersOnly(EntryPoint = "vslameval_frame_close")]
    public static Status Close(nint frame) => Guard(() => Handles.Release<PinnedFrame>(frame, nameof(frame)).Dispose());
}
