using System.Globalization;
using VslamEval.Processes;
using VslamEval.Rendering.PovRay.Language;
using VslamEval.Rendering.PovRay.Rewriting;
using VslamEval.Rendering.PovRay.Running;
using VslamEval.Rendering.PovRay.Staging;
using VslamEval.Rendering.Rays;

namespace VslamEval.Rendering.PovRay.Tracing;

/// <summary>
/// Has one POV-Ray process trace rays while it parses. A loop after the scene reads each ray from a file, and writes
/// the distance and the normal of its hit to another.
/// </summary>
internal static class TraceScript
{
    private const string HitPoint = "trace(VSLAMEVAL_World, VSLAMEVAL_O, VSLAMEVAL_D, VSLAMEVAL_N)";

    // The numbers are formatted here, since #write alone would round them to six digits.
    private const string DistanceText = $"str(vlength({HitPoint} - VSLAMEVAL_O), 0, 13)";
    private const string NormalText = "vstr(3, VSLAMEVAL_N, \" \", 0, 10)";

    /// <param name="job">A job on a stage whose objects have been gathered.</param>
    /// <param name="rays">The rays, in our world.</param>
    /// <param name="furtherSource">Source to parse after the rays have been traced.</param>
    /// <param name="watch">Follows the process.</param>
    /// <param name="cancellation">Ends the process.</param>
    public static async Task<TracedRays> RunAsync(
        SceneJob job,
        IReadOnlyList<Ray> rays,
        string furtherSource,
        PovRayWatch? watch,
        CancellationToken cancellation
    )
    {
        var raysFile = job.OwnFile("rays");
        var hitsFile = job.OwnFile("hits");
        await File.WriteAllLinesAsync(raysFile, rays.Select(ray => LineOf(ray, job.Axes)), cancellation);

        var script = $"""
            {ObjectGatherer.End}
            #fopen VSLAMEVAL_Rays "{Path.GetFileName(raysFile)}" read
            #fopen VSLAMEVAL_Hits "{Path.GetFileName(hitsFile)}" write
            #declare VSLAMEVAL_N = <0, 0, 0>;
            #for (VSLAMEVAL_I, 1, {rays.Count})
            #read (VSLAMEVAL_Rays, VSLAMEVAL_O, VSLAMEVAL_D)
            #write (VSLAMEVAL_Hits, {DistanceText}, " ", {NormalText}, "\n")
            #end
            #fclose VSLAMEVAL_Hits
            {furtherSource}
            """;
        var messages = await job.ParseAsync(script, watch, cancellation);
        var hits = messages.ReachedEnd ? ReadHits(hitsFile, rays, job.Axes) : null;
        return new TracedRays(messages, hits);
    }

    /// <summary>The exception for a failed parse, which may be the fault of the union around the scene.</summary>
    public static Exception Explain(SceneStage stage, PovRayMessages messages)
    {
        var failure = stage.Explain(messages);
        if (messages.Error is not { } error || WriteGuard.HasRaised(error))
        {
            return failure;
        }

        return new InputException(
            $"{failure.Message} This happened with the scene inside a union, as tracing needs it. "
                + "Write that statement plainly, without a macro or a computed flag.",
            failure
        );
    }

    private static string LineOf(Ray ray, PovAxes axes) =>
        $"{PovSource.Vector(axes.Point(ray.Origin))},{PovSource.Vector(PovAxes.Swap(ray.Direction))},";

    private static Hit?[] ReadHits(string hitsFile, IReadOnlyList<Ray> rays, PovAxes axes)
    {
        var hits = File.ReadLines(hitsFile).Zip(rays, (line, ray) => ReadHit(line, ray, axes)).ToArray();
        if (hits.Length != rays.Count)
        {
            throw new ToolException(
                $"POV-Ray answered {hits.Length} of {rays.Count} rays. Check that the disk is not full."
            );
        }

        return hits;
    }

    private static Hit? ReadHit(string line, Ray ray, PovAxes axes)
    {
        var numbers = Array.ConvertAll(line.Split(' '), NumberOrNaN);
        if (numbers is not [var distanceInUnits, var x, var y, var z])
        {
            throw new ToolException($"POV-Ray's answer \"{line}\" is cut off. Check that the disk is not full.");
        }

        // A miss shows as a zero normal, which cannot be normalized.
        var normal = PovAxes.Swap(new Vector3d(x, y, z)).Normalized();
        if (!normal.IsFinite)
        {
            return null;
        }

        var distance = distanceInUnits * axes.MetresPerUnit;
        var facingNormal = normal.Dot(ray.Direction) > 0 ? -normal : normal;
        return new Hit(ray.Origin + distance * ray.Direction, facingNormal, distance);
    }

    private static double NumberOrNaN(string text) =>
        double.TryParse(text, CultureInfo.InvariantCulture, out var value) ? value : double.NaN;
}

/// <summary>What a process that traced rays has said, and their hits, which are null if its parse failed.</summary>
internal sealed record TracedRays(PovRayMessages Messages, Hit?[]? Hits);
