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
        var reaching = AreReachedAsync(probesBefore, cancellation);
        var passing = behindRenderer.RenderAsync(probesBehind, cancellation);
        await Task.WhenAll(reaching, passing);

        var isReached = await reaching;
        var lightsBehind = new Queue<ProbeLight>(await passing);
        var verdicts = new SurfaceVerdict[candidates.Count];
        var hasSeeThrough = behindRenderer.HasRefracted;
        foreach (var (index, candidate) in candidates.Index())
        {
            // There is nothing behind the sky.
            var lightBehind = candidate.Hit is null ? default : lightsBehind.Dequeue();
            verdicts[index] = VerdictOf(isReached[index], lightBehind);
            hasSeeThrough |= verdicts[index] == SurfaceVerdict.Shown && lightBehind.ShowsBead;
        }

        return new Judgement(verdicts, hasSeeThrough);
    }

    /// <summary>A line is blocked unless a bead at its end is seen unchanged from its start.</summary>
    public async Task<bool[]> AreBlockedAsync(IReadOnlyList<LineOfSight> lines, CancellationToken cancellation)
    {
        var probes = lines.Select(line => new Probe(line.Ray, line.Length)).ToList();
        var isReached = await AreReachedAsync(probes, cancellation);
        return Array.ConvertAll(isReached, reached => !reached);
    }

    /// <summary>How far a ray is known to be free once its hit has been seen through.</summary>
    public double DistanceBehind(Candidate candidate)
    {
        var hit = candidate.Hit!.Value;
        return hit.Distance + GapOf(candidate.Ray, hit);
    }

    private static SurfaceVerdict VerdictOf(bool isReached, ProbeLight lightBehind)
    {
        if (!isReached)
        {
            return SurfaceVerdict.Hidden;
        }

        return lightBehind.IsUnchanged ? SurfaceVerdict.SeenThrough : SurfaceVerdict.Shown;
    }

    /// <summary>
    /// Whether each bead is seen unchanged. One that is too near for POV-Ray to see has nothing before it.
    /// </summary>
    private async Task<bool[]> AreReachedAsync(List<Probe> probes, CancellationToken cancellation)
    {
        bool IsVisible(Probe probe) => probe.BeadDistance >= MinVisibleUnits * _metresPerUnit;

        var renderer = new ProbeRenderer(stage, quality);
        var lights = new Queue<ProbeLight>(await renderer.RenderAsync(probes.FindAll(IsVisible), cancellation));

        var isReached = new bool[probes.Count];
        foreach (var (index, probe) in probes.Index())
        {
            isReached[index] = !IsVisible(probe) || lights.Dequeue().IsUnchanged;
        }

        return isReached;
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
