using VslamEval.Rendering.PovRay.Images;
using VslamEval.Rendering.Views;

namespace VslamEval.Rendering.PovRay.Depth;

/// <summary>Makes each frame's depth image from one sharp view of the left camera.</summary>
internal sealed class DepthPass(DepthByFog fog, DepthCheck check, Action<int, float[]> store) : IRenderPass
{
    public int ViewCountOf(FramePlan frame) => 1;

    public IEnumerable<View> ViewsOf(FramePlan frame) => [new View(frame.Time)];

    public ViewReceiver NewReceiver() => Receive;

    private void Receive(FramePlan frame, ReadOnlySpan<byte> samples)
    {
        var depth = fog.Decode(samples);
        if (frame.Index == check.Frame)
        {
            check.Verify(depth, fog);
        }

        store(frame.Index, depth);
    }
}
