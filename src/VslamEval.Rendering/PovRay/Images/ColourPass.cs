using VslamEval.Rendering.Views;

namespace VslamEval.Rendering.PovRay.Images;

/// <summary>Makes each frame's colour image from all views of its cameras.</summary>
internal sealed class ColourPass(Camera camera, bool viewsAreLinear, Action<int, FrameImage> store) : IRenderPass
{
    public int ViewCountOf(FramePlan frame) => frame.ViewCount(camera);

    public IEnumerable<View> ViewsOf(FramePlan frame) => frame.Views(camera);

    public ViewReceiver NewReceiver()
    {
        var exposure = new FrameExposure(camera, viewsAreLinear);

        void Receive(FramePlan frame, ReadOnlySpan<byte> samples)
        {
            var isFrameWhole = exposure.Add(samples, viewsPerCamera: frame.Samples);
            if (isFrameWhole)
            {
                store(frame.Index, exposure.Image);
            }
        }

        return Receive;
    }
}
