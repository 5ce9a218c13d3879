using VslamEval.Rendering.Rays;

namespace VslamEval.Rendering.PovRay.Confirming;

/// <summary>A claim about a ray: that it shows this hit, or with none that it shows no surface at all.</summary>
internal readonly record struct Candidate(Ray Ray, Hit? Hit);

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

/// <summary>The verdict on each candidate, and whether any surface that is shown lets light through.</summary>
internal sealed record Judgement(SurfaceVerdict[] Verdicts, bool HasSeeThrough);
