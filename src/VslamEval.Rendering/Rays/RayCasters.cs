using VslamEval.Files;
using VslamEval.Rendering.Scenes;
using VslamEval.Rendering.Setups;
using VslamEval.Sequences;

namespace VslamEval.Rendering.Rays;

/// <summary>Opens the scene that a rendered sequence carries, for casting rays against it.</summary>
internal static class RayCasters
{
    /// <summary>
    /// How many rays to gather for one call: enough to outweigh the start of a process, and few enough to hold in
    /// memory.
    /// </summary>
    public const int BatchSize = 60_000;

    /// <summary>The caster keeps its files in <paramref name="scratchFolder"/>, which the caller owns.</summary>
    public static async Task<IRayCaster> OpenAsync(
        Sequence sequence,
        string scratchFolder,
        CancellationToken cancellation
    )
    {
        // A sequence's setup leaves nothing to a repository.
        var setup = Setup.Load(sequence.SetupFile, new Repository([]));
        var copy = SceneCopy.Open(setup.Scene, sequence.TruthFolder);
        var backend = await RenderBackends.ForAsync(setup.Scene, cancellation);
        return backend.OpenRayCaster(copy, setup, scratchFolder);
    }
}
