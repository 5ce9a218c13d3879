using VslamEval.Rendering.PovRay.Running;

namespace VslamEval.Rendering.PovRay.Batching;

/// <summary>Where the views of a <see cref="BatchRenderer"/> go.</summary>
/// <param name="Reader">Holds each view in turn.</param>
/// <param name="ViewRead">Is called for each view, in order, while the reader holds it.</param>
/// <param name="Progress">Gets each further piece of the work that is done, in views.</param>
internal sealed record ViewSink(PpmReader Reader, Action ViewRead, Action<double> Progress)
{
    /// <summary>A sink for views that are rendered only for what POV-Ray saves beside them.</summary>
    public static ViewSink Discarding(PpmReader reader) => new(reader, ViewRead: () => { }, Progress: _ => { });
}
