namespace VslamEval.Rendering.Views;

/// <summary>A frame to render, and how finely to sample its exposure.</summary>
/// <param name="Index">The frame's index in its sequence.</param>
/// <param name="Time">The middle of the exposure of its middle row.</param>
/// <param name="Samples">How many views make the image of each camera.</param>
internal readonly record struct FramePlan(int Index, Timestamp Time, int Samples = 1)
{
    public int ViewCount(Camera camera) => Samples * camera.CameraCount;

    /// <summary>
    /// All views of the left camera, and then those of the right. They lie at the midpoints of equal slices of the
    /// shutter interval, and each is seen from a point of its own in the aperture.
    /// </summary>
    public IEnumerable<View> Views(Camera camera)
    {
        var pupils = ApertureSamples.Of(camera.Aperture, Samples);
        for (var cameraIndex = 0; cameraIndex < camera.CameraCount; cameraIndex++)
        {
            for (var sample = 0; sample < Samples; sample++)
            {
                var shareOfShutter = (sample + 0.5) / Samples - 0.5;
                yield return new View(Time.Plus(shareOfShutter * camera.Shutter), cameraIndex, pupils[sample]);
            }
        }
    }
}
