namespace VslamEval.Rendering.PovRay.Running;

/// <summary>Shares rays out among POV-Ray processes, one for each core.</summary>
internal static class RayProcesses
{
    /// <summary>Fewer rays are not worth the start of a further process.</summary>
    private const int MinRaysPerProcess = 5_000;

    /// <summary>This bounds the memory of a process, and the width of an image with a pixel for each ray.</summary>
    private const int MaxRaysPerProcess = 32_000;

    /// <summary>Returns the answers in the order of the rays.</summary>
    public static async Task<TAnswer[]> RunAsync<TRay, TAnswer>(
        IReadOnlyList<TRay> rays,
        Func<TRay[], CancellationToken, Task<TAnswer[]>> runProcess,
        CancellationToken cancellation
    )
    {
        var cores = Environment.ProcessorCount;
        var evenShare = (rays.Count + cores - 1) / cores;
        var parts = rays.Chunk(Math.Clamp(evenShare, MinRaysPerProcess, MaxRaysPerProcess)).ToList();

        var answers = new TAnswer[parts.Count][];
        var options = new ParallelOptions { MaxDegreeOfParallelism = cores, CancellationToken = cancellation };
        await Parallel.ForAsync(0, parts.Count, options, async (part, token) =>
        {
            answers[part] = await runProcess(parts[part], token);
        });
        return [.. answers.SelectMany(answersOfPart => answersOfPart)];
    }
}
