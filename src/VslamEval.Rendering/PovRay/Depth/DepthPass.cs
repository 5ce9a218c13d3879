using VslamEval.Rendering.PovRay.Images;
using VslamEval.Rendering.Views;

namespace VslamEval.Rendering.PovRay.Depth;

/// <summary>Makes each frame's depth image from one sharp view of the left camera.</summary>
internal sealed class DepthPass(DepthByFog fog, Action<int, float[]> store) : IRenderPass
{
    public int ViewCountOf(FramePlan frame) => 1;

    public IEnumerable<View> ViewsOf(FramePlan frame) => [new View(frame.Time)];

    public ViewReceiver NewReceiver() => (frame, samples) => store(frame.Index, fog.Decode(samples));
}
