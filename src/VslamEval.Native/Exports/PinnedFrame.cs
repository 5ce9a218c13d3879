using System.Runtime.InteropServices;
using VslamEval.Native.Structs;

namespace VslamEval.Native.Exports;

/// <summary>
/// What stands behind a <c>vslameval_frame</c>: a frame whose arrays the garbage collector may not move, so that C
/// code reads them in place until it closes the frame.
/// </summary>
internal sealed class PinnedFrame : IDisposable
{
    private readonly List<GCHandle> _pins = [];
    private readonly Lazy<nint> _depth;

    public PinnedFrame(Frame frame)
    {
        Info = PinImagesAndFeatures(frame);
        Oracle = PinOracle(frame);

        // The depth image is read from its file only if the system asks for it.
        _depth = new Lazy<nint>(() => Pin(frame.Depth));
    }

    public FrameInfo Info { get; }

    public OracleInfo Oracle { get; }

    /// <summary>The address of the depth image, or zero if the sequence has none.</summary>
    public nint Depth => _depth.Value;

    public static PinnedFrame Of(nint handle) => Handles.Find<PinnedFrame>(handle, "frame");

    public void Dispose()
    {
        foreach (var pin in _pins)
        {
            pin.Free();
        }
    }

    private FrameInfo PinImagesAndFeatures(Frame frame)
    {
        return new FrameInfo(
            frame.Time.Nanoseconds,
            frame.Index,
            frame.Left.Width,
            frame.Left.Height,
            frame.Left.Channels,
            Left: Pin(frame.Left.Pixels),
            Right: Pin(frame.Right?.Pixels),
            Features: Pin(frame.Features.ToArray()),
            frame.Features.Count
        );
    }

    private OracleInfo PinOracle(Frame frame)
    {
        var normals = frame.TrueNormals.Select(normal => new NormalInfo(normal.Key, normal.Value)).ToArray();
        var measurements = frame
            .IdealMeasurements.Select(ideal => new MeasurementInfo(ideal.Id, ideal.Pixel, ideal.URight ?? double.NaN))
            .ToArray();
        return new OracleInfo(Pin(normals), Pin(measurements), normals.Length, measurements.Length);
    }

    /// <summary>Gives the address of an array's first element, or zero for no array.</summary>
    private nint Pin(Array? array)
    {
        var pin = GCHandle.Alloc(array, GCHandleType.Pinned);
        _pins.Add(pin);
        return pin.AddrOfPinnedObject();
    }
}
