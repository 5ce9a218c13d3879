using VslamEval.Rendering.PovRay.Staging;
using VslamEval.Rendering.Rays;

namespace VslamEval.Rendering.PovRay.Confirming;

/// <summary>
/// Asks POV-Ray's renderer what it shows along rays, in the very scene that the images are made from.
/// </summary>
/// <remarks>
/// A ray shows a point if two things hold. A bead just before the point is seen unchanged, so nothing lies nearer. And
/// a bead just behind it is not, so something at the point stops, dims, bends or reflects the light. The two beads are
/// rendered apart, since the first would hide the second. A ray beside the first would not do: features lie on edges,
/// where the smallest step aside meets another surface.
/// </remarks>
/// <param name="stage">The scene, staged for <see cref="StagePurpose.Images"/>.</param>
/// <param name="quality">The quality level of the images.</param>
internal sealed class SurfaceJudge(SceneStage stage, int quality)
{
    /// <summary>
    /// POV-Ray ignores whatever lies within 1e-4 of its units from a ray's start. This is safely more.
    /// </summary>
    private const double MinVisibleUnits = 2.5e-4;

    /// <summary>A ray that gets this many units far has met nothing. POV-Ray's own rays end at 1e7.</summary>
    private const double SkyUnits = 2e6;

    /// <summary>The renderer's rays are floats, and stray by less than this many radians.</summary>
    private const double RayError = 1e-6;

    /// <summary>Below this cosine between a ray and the normal, the gap to the beads grows no further.</summary>
    private const double MinCosine = 1e-5;

    private readonly double _metresPerUnit = stage.Axes.MetresPerUnit;

    public async Task<Judgement> JudgeAsync(IReadOnlyList<Candidate> candidates, CancellationToken cancellation)
    {
        var probesBefore = candidates.Select(ProbeBefore).ToList();
        var probesBehind = candidates.Where(candidate => candidate.Hit is not null).Select(ProbeBehind).ToList();
        var behindRenderer = new ProbeRenderer(stage, quality);
        var reaching = LightsOfAsync(probesBefore, cancellation);
        var passing = behindRenderer.RenderAsync(probesBehind, cancellation);
        await Task.WhenAll(reaching, passing);

        var lightsBefore = await reaching;
        var lightsBehindHits = new Queue<ProbeLight>(await passing);
        var lightsBehind = new ProbeLight[candidates.Count];
        var verdicts = new SurfaceVerdict[candidates.Count];
        var hasSeeThrough = behindRenderer.HasRefracted;
        foreach (var (index, candidate) in candidates.Index())
        {
            // There is nothing behind the sky.
            lightsBehind[index] = candidate.Hit is null ? default : lightsBehindHits.Dequeue();
            verdicts[index] = VerdictOf(candidate, lightsBefore[index], lightsBehind[index]);
            hasSeeThrough |= verdicts[index] == SurfaceVerdict.Shown && lightsBehind[index].ShowsBead;
        }

        return new Judgement(verdicts, lightsBehind, hasSeeThrough);
    }

    /// <summary>The light that reaches each line's start from a bead at its end.</summary>
    public Task<ProbeLight[]> LightsAlongAsync(IReadOnlyList<LineOfSight> lines, CancellationToken cancellation)
    {
        var probes = lines.Select(line => new Probe(line.Ray, line.Length)).ToList();
        return LightsOfAsync(probes, cancellation);
    }

    /// <summary>How far a ray is known to be free once its hit has been seen through.</summary>
    public double DistanceBehind(Candidate candidate)
    {
        var hit = candidate.Hit!.Value;
        return hit.Distance + GapOf(candidate.Ray, hit);
    }

    private static SurfaceVerdict VerdictOf(Candidate candidate, ProbeLight lightBefore, ProbeLight lightBehind)
    {
        if (!lightBefore.Matches(candidate.LightLeft))
        {
            return SurfaceVerdict.Hidden;
        }

        return lightBehind.Matches(lightBefore) ? SurfaceVerdict.SeenThrough : SurfaceVerdict.Shown;
    }

    /// <summary>The light of each bead. One that is too near for POV-Ray to see has nothing before it.</summary>
    private async Task<ProbeLight[]> LightsOfAsync(List<Probe> probes, CancellationToken cancellation)
    {
        bool IsVisible(Probe probe) => probe.BeadDistance >= MinVisibleUnits * _metresPerUnit;

        var renderer = new ProbeRenderer(stage, quality);
        var rendered = new Queue<ProbeLight>(await renderer.RenderAsync(probes.FindAll(IsVisible), cancellation));

        var lights = new ProbeLight[probes.Count];
        foreach (var (index, probe) in probes.Index())
        {
            lights[index] = IsVisible(probe) ? rendered.Dequeue() : ProbeLight.Whole;
        }

        return lights;
    }

    private Probe ProbeBefore(Candidate candidate)
    {
        if (candidate.Hit is not { } hit)
        {
            return new Probe(candidate.Ray, SkyUnits * _metresPerUnit);
        }

        return new Probe(candidate.Ray, hit.Distance - GapOf(candidate.Ray, hit));
    }

    private Probe ProbeBehind(Candidate candidate) =>
        new(candidate.Ray, DistanceBehind(candidate), SurfaceDistance: candidate.Hit!.Value.Distance);

    /// <summary>The distance between a point and its beads, in metres.</summary>
    private double GapOf(Ray ray, Hit hit)
    {
        // The foil halfway to the second bead must be visible too.
        var leastVisible = 2 * MinVisibleUnits * _metresPerUnit;

        // At a grazing angle, a ray that strays a little meets the surface much sooner or later.
        var cosine = Math.Max(MinCosine, Math.Abs(hit.Normal.Dot(ray.Direction)));
        var uncertainty = hit.Distance * RayError / cosine;
        return Math.Max(SurfaceTolerance.At(hit.Distance), Math.Max(leastVisible, uncertainty));
    }
}
