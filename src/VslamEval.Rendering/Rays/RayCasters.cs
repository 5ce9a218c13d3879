namespace VslamEval.Rendering;

/// <summary>Opens the scene that a rendered sequence carries, for casting rays against it.</summary>
internal static class RayCasters
{
    /// <summary>
    /// How many rays to gather for one call: enough to outweigh the start of a process, and few enough to hold in
    /// memory.
    /// </summary>
    public const int BatchSize = 60_000;

    /// <summary>The caster keeps its working files in <paramref name="scratchFolder"/>, which the caller owns.</summary>
    public static async Task<IRayCaster> OpenAsync(
        Sequence sequence,
        string scratchFolder,
        CancellationToken cancellation
    )
    {
        return await RayTracer.OpenAsync(sequence, scratchFolder, cancellation);
    }
}
