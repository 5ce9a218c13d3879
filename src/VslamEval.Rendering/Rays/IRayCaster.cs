namespace VslamEval.Rendering.Rays;

/// <summary>Tells what rays meet in one scene. All truth about features and occlusion comes from here.</summary>
/// <remarks>
/// A surface is what the images show: whatever stops, dims, bends or reflects light. An object that the camera ignores
/// is none, and neither is the wholly clear part of a cut-out. A call can be costly to start, so gather about
/// <see cref="RayCasters.BatchSize"/> rays for each.
/// </remarks>
internal interface IRayCaster
{
    /// <summary>Finds the first surface on each ray.</summary>
    /// <exception cref="InputException">The scene cannot be traced.</exception>
    Task<CastRays> CastAsync(IReadOnlyList<Ray> rays, CancellationToken cancellation);

    /// <summary>Finds for each line whether anything on it hides its end from its start.</summary>
    Task<bool[]> AreBlockedAsync(IReadOnlyList<LineOfSight> lines, CancellationToken cancellation);
}
