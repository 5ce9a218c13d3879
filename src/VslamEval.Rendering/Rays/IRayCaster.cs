namespace VslamEval.Rendering.Rays;

/// <summary>Intersects rays with one scene. All truth about features and occlusion comes from here.</summary>
internal interface IRayCaster
{
    /// <summary>Whether the scene seems to have surfaces that the camera sees through, but that stop rays.</summary>
    bool HasSeeThrough { get; }

    /// <summary>
    /// Returns the first hit of each ray, in the order of the rays, or null where a ray meets nothing.
    /// A call can be costly to start, so gather about <see cref="RayCasters.BatchSize"/> rays for each.
    /// </summary>
    /// <exception cref="InputException">The scene cannot be traced.</exception>
    Task<Hit?[]> CastAsync(IReadOnlyList<Ray> rays, CancellationToken cancellation);
}
