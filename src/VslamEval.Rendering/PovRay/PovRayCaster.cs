using VslamEval.Rendering.PovRay.Confirming;
using VslamEval.Rendering.PovRay.Staging;
using VslamEval.Rendering.PovRay.Tracing;
using VslamEval.Rendering.Rays;

namespace VslamEval.Rendering.PovRay;

/// <summary>Casts rays in two steps: <c>trace()</c> proposes a surface, and POV-Ray's renderer judges it.</summary>
/// <remarks>
/// <c>trace()</c> gives exact points and normals, but it needs a rewritten scene, and it stops at every object, also at
/// those that no camera sees. The renderer works on the scene that the images were made from, but gives no points. So
/// each traced point is shown to the renderer. Where that looks straight through it, the ray is traced on from there,
/// and where that never gets as far as the point, the ray has no truth.
/// </remarks>
internal sealed class PovRayCaster : IRayCaster
{
    /// <summary>
    /// A ray that has passed this many clear surfaces is given up, since each costs a round of processes.
    /// </summary>
    private const int MaxClearSurfaces = 64;

    private readonly Lazy<SceneTracer> _tracer;
    private readonly SurfaceJudge _judge;

    /// <param name="stageFor">Stages the scene for a purpose.</param>
    /// <param name="quality">The quality level of the images, which decides whether anything in them is clear.</param>
    public PovRayCaster(Func<StagePurpose, SceneStage> stageFor, int quality)
    {
        _tracer = new Lazy<SceneTracer>(() => new SceneTracer(stageFor(StagePurpose.Rays)));
        _judge = new SurfaceJudge(stageFor(StagePurpose.Images), quality);
    }

    public async Task<CastRays> CastAsync(IReadOnlyList<Ray> rays, CancellationToken cancellation)
    {
        var hits = new Hit?[rays.Count];
        var isUnconfirmed = new bool[rays.Count];
        var hasSeeThroughHits = false;

        var open = rays.Select((ray, index) => new OpenRay(index, ray, FreeDistance: 0, ProbeLight.Whole)).ToList();
        for (var round = 0; round <= MaxClearSurfaces && open.Count > 0; round++)
        {
            var candidates = await TraceAsync(open, cancellation);
            var judgement = await _judge.JudgeAsync(candidates, cancellation);
            hasSeeThroughHits |= judgement.HasSeeThrough;

            var stillOpen = new List<OpenRay>();
            foreach (var (index, ray) in open.Index())
            {
                var candidate = candidates[index];
                switch (judgement.Verdicts[index])
                {
                    case SurfaceVerdict.Shown:
                        hits[ray.Index] = candidate.Hit;
                        break;
                    case SurfaceVerdict.SeenThrough:
                        var freeDistance = _judge.DistanceBehind(candidate);
                        var lightLeft = judgement.LightsBehind[index];
                        stillOpen.Add(ray with { FreeDistance = freeDistance, LightLeft = lightLeft });
                        break;
                    case SurfaceVerdict.Hidden:
                        isUnconfirmed[ray.Index] = true;
                        break;
                }
            }

            open = stillOpen;
        }

        foreach (var ray in open)
        {
            isUnconfirmed[ray.Index] = true;
        }

        return new CastRays(hits, isUnconfirmed, hasSeeThroughHits);
    }

    public async Task<bool[]> AreBlockedAsync(IReadOnlyList<LineOfSight> lines, CancellationToken cancellation)
    {
        var lights = await _judge.LightsAlongAsync(lines, cancellation);
        var isBlocked = Array.ConvertAll(lights, light => !light.Matches(ProbeLight.Whole));

        // Several clear surfaces can dim a line as much as one that is not clear. Only a cast tells them apart.
        var dimmed = Enumerable.Range(0, lines.Count).Where(i => isBlocked[i] && lights[i].ShowsEveryColour).ToList();
        var cast = await CastAsync(dimmed.ConvertAll(index => lines[index].Ray), cancellation);
        foreach (var (index, hit, isUnconfirmed) in dimmed.Zip(cast.Hits, cast.IsUnconfirmed))
        {
            isBlocked[index] = isUnconfirmed || hit?.Distance < lines[index].Length;
        }

        return isBlocked;
    }

    /// <summary>Finds the next object on each ray, beyond the part that is known to be free.</summary>
    private async Task<List<Candidate>> TraceAsync(List<OpenRay> open, CancellationToken cancellation)
    {
        var remainders = open.ConvertAll(ray => ray.Ray with { Origin = ray.Ray.PointAt(ray.FreeDistance) });
        var hits = await _tracer.Value.TraceAsync(remainders, cancellation);

        var candidates = new List<Candidate>(open.Count);
        foreach (var (ray, hit) in open.Zip(hits))
        {
            Hit? fromOrigin = hit is { } found ? found with { Distance = ray.FreeDistance + found.Distance } : null;
            candidates.Add(new Candidate(ray.Ray, fromOrigin, ray.LightLeft));
        }

        return candidates;
    }

    /// <summary>A ray whose surface is not yet known, and on which the images show nothing for a distance.</summary>
    private readonly record struct OpenRay(int Index, Ray Ray, double FreeDistance, ProbeLight LightLeft);
}
