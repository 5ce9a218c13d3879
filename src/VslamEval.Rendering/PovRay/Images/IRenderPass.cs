using VslamEval.Rendering.PovRay.Running;
using VslamEval.Rendering.Views;

namespace VslamEval.Rendering.PovRay.Images;

/// <summary>Says which views make one kind of image, and turns POV-Ray's pixels into that.</summary>
internal interface IRenderPass
{
    int ViewCountOf(FramePlan frame);

    IEnumerable<View> ViewsOf(FramePlan frame);

    /// <summary>Makes the receiver for one worker. It gets all views of a frame in order, frame after frame.</summary>
    ViewReceiver NewReceiver();
}

/// <summary>Takes a view of a frame, as <see cref="PpmReader.Samples"/> has it.</summary>
internal delegate void ViewReceiver(FramePlan frame, ReadOnlySpan<byte> samples);
