namespace VslamEval.Rendering.Rays;

/// <summary>What some rays have met, in the order of the rays.</summary>
/// <param name="Hits">Each ray's first surface. It is null where there is none, or where it is unconfirmed.</param>
/// <param name="IsUnconfirmed">Whether the images contradict every surface that was found for a ray.</param>
/// <param name="HasSeeThroughHits">Whether any of the surfaces lets light through, as glass does.</param>
internal sealed record CastRays(Hit?[] Hits, bool[] IsUnconfirmed, bool HasSeeThroughHits);
