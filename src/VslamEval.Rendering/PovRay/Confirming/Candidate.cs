using VslamEval.Rendering.Rays;

namespace VslamEval.Rendering.PovRay.Confirming;

/// <summary>A claim about a ray: that it shows this hit, or with none that it shows no surface at all.</summary>
/// <param name="Ray">The ray.</param>
/// <param name="Hit">What it is said to show.</param>
/// <param name="LightLeft">What the clear surfaces before the hit let through, since each may take a little.</param>
internal readonly record struct Candidate(Ray Ray, Hit? Hit, ProbeLight LightLeft);

/// <summary>What the renderer makes of a <see cref="Candidate"/>.</summary>
internal enum SurfaceVerdict
{
    /// <summary>The claim holds.</summary>
    Shown,

    /// <summary>Light passes the hit unchanged, so the ray shows something further on.</summary>
    SeenThrough,

    /// <summary>Something nearer is in the way.</summary>
    Hidden,
}

/// <summary>What the renderer makes of some candidates.</summary>
/// <param name="Verdicts">The verdict on each.</param>
/// <param name="LightsBehind">The light that arrives from just behind each.</param>
/// <param name="HasSeeThrough">Whether any surface that is shown lets light through.</param>
internal sealed record Judgement(SurfaceVerdict[] Verdicts, ProbeLight[] LightsBehind, bool HasSeeThrough);
