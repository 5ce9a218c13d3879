using System.Runtime.InteropServices;
using VslamEval.Native.Structs;
using static VslamEval.Native.Exports.Boundary;
using static VslamEval.Native.Exports.CArguments;

namespace VslamEval.Native.Exports;

/// <summary>The functions of a reader, which <c>vslameval.h</c> declares and documents.</summary>
internal static unsafe class ReaderExports
{
    [UnmanagedCallersOnly(EntryPoint = "vslameval_reader_open")]
    public static Status Open(nint path, int format, nint* reader) =>
        Guard(() =>
        {
            RequirePointer(reader, nameof(reader));

            // A caller who ignores a failure is left with a null handle, which every function refuses.
            *reader = 0;
            var pixelFormat = ReadPixelFormat(format);
            var experiment = PathOrVariable(path, "VSLAMEVAL_EXPERIMENT");
            var opened = SequenceReader.Open(experiment, pixelFormat);
            *reader = Handles.Register(new OpenReader(opened));
        });

    [UnmanagedCallersOnly(EntryPoint = "vslameval_reader_info")]
    public static Status GetInfo(nint reader, SequenceInfo* info) =>
        Guard(() =>
        {
            RequirePointer(info, nameof(info));
            *info = SequenceInfo.Of(OpenReader.Of(reader).Reader);
        });

    [UnmanagedCallersOnly(EntryPoint = "vslameval_reader_oracle")]
    public static Status GetOracleKinds(nint reader, int* kinds) =>
        Guard(() =>
        {
            RequirePointer(kinds, nameof(kinds));
            *kinds = (int)OpenReader.Of(reader).Reader.Oracle;
        });

    [UnmanagedCallersOnly(EntryPoint = "vslameval_reader_next")]
    public static Status ReadNextFrame(nint reader, nint* frame) =>
        Guard(() =>
        {
            RequirePointer(frame, nameof(frame));
            *frame = 0;
            var next = OpenReader.Of(reader).NextFrame();
            if (next is null)
            {
                return Status.End;
            }

            *frame = Handles.Register(new PinnedFrame(next));
            return Status.Ok;
        });

    [UnmanagedCallersOnly(EntryPoint = "vslameval_reader_read")]
    public static Status ReadFrame(nint reader, int index, nint* frame) =>
        Guard(() =>
        {
            RequirePointer(frame, nameof(frame));
            *frame = 0;
            var read = OpenReader.Of(reader).Reader.ReadFrame(index);
            *frame = Handles.Register(new PinnedFrame(read));
        });

    [UnmanagedCallersOnly(EntryPoint = "vslameval_reader_close")]
    public static Status Close(nint reader) =>
        Guard(() => Handles.Release<OpenReader>(reader, nameof(reader)).Reader.Dispose());

    private static PixelFormat ReadPixelFormat(int format) =>
        format switch
        {
            0 => PixelFormat.Grey,
            1 => PixelFormat.Rgb,
            _ => throw new ArgumentException(
                $"There is no pixel format {format}. Use VSLAMEVAL_GREY or VSLAMEVAL_RGB."
            ),
        };
}
