using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using static VslamEval.Native.Boundary;

namespace VslamEval.Native;

/// <summary>The reader and its parameters, as <c>vslameval.h</c> declares them.</summary>
internal static unsafe class ReaderExports
{
    public static SequenceReader Reader(nint handle) => Opened(handle).Reader;

    [UnmanagedCallersOnly(EntryPoint = "vslameval_reader_open")]
    public static int Open(nint path, int format, nint* reader) =>
        Guard(() =>
        {
            At(reader, nameof(reader)) = 0;
            var pixels = format is 0 or 1
                ? (PixelFormat)format
                : throw new ArgumentException(
                    $"There is no pixel format {format}. Use VSLAMEVAL_GREY or VSLAMEVAL_RGB."
                );
            *reader = Register(new OpenReader(SequenceReader.Open(PathOr(path, "VSLAMEVAL_EXPERIMENT"), pixels)));
        });

    [UnmanagedCallersOnly(EntryPoint = "vslameval_reader_info")]
    public static int Info(nint reader, SequenceInfo* info) =>
        Guard(() =>
        {
            At(info, nameof(info)) = new(Reader(reader));
        });

    [UnmanagedCallersOnly(EntryPoint = "vslameval_reader_next")]
    public static int Next(nint reader, nint* frame) =>
        Guard(() =>
        {
            At(frame, nameof(frame)) = 0;
            *frame = Opened(reader).Next() is { } next ? Register(new PinnedFrame(next)) : 0;
            return *frame == 0 ? End : 0;
        });

    [UnmanagedCallersOnly(EntryPoint = "vslameval_reader_read")]
    public static int Read(nint reader, int index, nint* frame) =>
        Guard(() =>
        {
            At(frame, nameof(frame)) = 0;
            *frame = Register(new PinnedFrame(Reader(reader).ReadFrame(index)));
        });

    [UnmanagedCallersOnly(EntryPoint = "vslameval_reader_close")]
    public static int Close(nint reader) => Guard(() => Release<OpenReader>(reader, nameof(reader)).Reader.Dispose());

    [UnmanagedCallersOnly(EntryPoint = "vslameval_parameter_string")]
    public static int GetString(nint reader, nint name, nint fallback, nint* value) =>
        Guard(() =>
        {
            At(value, nameof(value)) = Address(
                Opened(reader)
                    .Strings.GetOrAdd(
                        Reader(reader).Parameters.GetString(Text(name, nameof(name)), Text(fallback, nameof(fallback))),
                        Pinned
                    )
            );
        });

    [UnmanagedCallersOnly(EntryPoint = "vslameval_parameter_double")]
    public static int GetDouble(nint reader, nint name, double fallback, double* value) =>
        Guard(() =>
        {
            At(value, nameof(value)) = Reader(reader).Parameters.GetDouble(Text(name, nameof(name)), fallback);
        });

    [UnmanagedCallersOnly(EntryPoint = "vslameval_parameter_int")]
    public static int GetInt(nint reader, nint name, int fallback, int* value) =>
        Guard(() =>
        {
            At(value, nameof(value)) = Reader(reader).Parameters.GetInt(Text(name, nameof(name)), fallback);
        });

    [UnmanagedCallersOnly(EntryPoint = "vslameval_parameter_bool")]
    public static int GetBool(nint reader, nint name, int fallback, int* value) =>
        Guard(() =>
        {
            At(value, nameof(value)) = Reader(reader).Parameters.GetBool(Text(name, nameof(name)), fallback != 0)
                ? 1
                : 0;
        });

    [UnmanagedCallersOnly(EntryPoint = "vslameval_parameters_reject_unused")]
    public static int RejectUnused(nint reader) => Guard(() => Reader(reader).Parameters.RejectUnused());

    [UnmanagedCallersOnly(EntryPoint = "vslameval_frame_get")]
    public static int GetFrame(nint frame, FrameInfo* info) =>
        Guard(() =>
        {
            At(info, nameof(info)) = Find<PinnedFrame>(frame, nameof(frame)).Info;
        });

    [UnmanagedCallersOnly(EntryPoint = "vslameval_frame_oracle")]
    public static int FrameOracle(nint frame, OracleInfo* info) =>
        Guard(() =>
        {
            At(info, nameof(info)) = Find<PinnedFrame>(frame, nameof(frame)).Oracle;
        });

    [UnmanagedCallersOnly(EntryPoint = "vslameval_frame_depth")]
    public static int FrameDepth(nint frame, nint* metres) =>
        Guard(() =>
        {
            At(metres, nameof(metres)) = Find<PinnedFrame>(frame, nameof(frame)).Depth.Value;
        });

    [UnmanagedCallersOnly(EntryPoint = "vslameval_reader_oracle")]
    public static int ReaderOracle(nint reader, int* kinds) =>
        Guard(() =>
        {
            At(kinds, nameof(kinds)) = (int)Reader(reader).Oracle;
        });

    [UnmanagedCallersOnly(EntryPoint = "vslameval_frame_close")]
    public static int CloseFrame(nint frame) => Guard(() => Release<PinnedFrame>(frame, nameof(frame)).Dispose());

    private static OpenReader Opened(nint reader) => Find<OpenReader>(reader, nameof(reader));

    private sealed class OpenReader(SequenceReader reader)
    {
        private readonly IEnumerator<Frame> _frames = reader.ReadFrames().GetEnumerator();
        private Exception? _failure;

        public SequenceReader Reader => reader;

        public ConcurrentDictionary<string, byte[]> Strings { get; } = [];

        /// <summary>After a bad image it keeps failing: an enumerator that has thrown would go on to report an ordinary end.</summary>
        public Frame? Next()
        {
            try
            {
                return _failure is not null ? throw _failure
                    : _frames.MoveNext() ? _frames.Current
                    : null;
            }
            catch (Exception e)
            {
                _failure = e;
                throw;
            }
        }
    }

    private sealed class PinnedFrame : IDisposable
    {
        private readonly List<GCHandle> _pins = [];

        public PinnedFrame(Frame frame)
        {
            Depth = new(() => Pin(frame.Depth));
            Info = new(
                frame.Time.Nanoseconds,
                frame.Index,
                frame.Left.Width,
                frame.Left.Height,
                frame.Left.Channels,
                Pin(frame.Left.Pixels),
                Pin(frame.Right?.Pixels),
                Pin(frame.Features.ToArray()),
                frame.Features.Count
            );
            Oracle = new(
                Pin(frame.TrueNormals.Select(normal => new NormalInfo(normal.Key, normal.Value)).ToArray()),
                Pin(
                    frame
                        .IdealMeasurements.Select(ideal => new MeasurementInfo(
                            ideal.Id,
                            ideal.Pixel,
                            ideal.URight ?? double.NaN
                        ))
                        .ToArray()
                ),
                frame.TrueNormals.Count,
                frame.IdealMeasurements.Count
            );
        }

        public FrameInfo Info { get; }

        public OracleInfo Oracle { get; }

        public Lazy<nint> Depth { get; }

        public void Dispose() => _pins.ForEach(pin => pin.Free());

        private nint Pin(Array? array)
        {
            _pins.Add(GCHandle.Alloc(array, GCHandleType.Pinned));
            return _pins[^1].AddrOfPinnedObject();
        }
    }
}
