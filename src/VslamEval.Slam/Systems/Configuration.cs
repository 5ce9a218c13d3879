namespace VslamEval.Slam.Systems;

/// <summary>A system whose parameters have been read.</summary>
/// <param name="Oracle">The truth that those parameters ask for.</param>
/// <param name="Start">Starts the system on a sequence.</param>
internal sealed record Configuration(Oracle Oracle, Func<SequenceReader, ITracker> Start)
{
    /// <summary>Whether it uses a single camera, and so cannot know the scale of its map.</summary>
    public bool IsMonocular { get; init; }
}
