namespace VslamEval.Processes;

/// <summary>
/// One worker's share of numbered items, such as frames or runs: every <paramref name="Count"/>th one.
/// </summary>
/// <param name="Index">
/// Which share it is. Shard 0 is the same as shard <paramref name="Count"/>, so a scheduler may count from 0 or from 1.
/// </param>
/// <param name="Count">The number of shares.</param>
internal readonly record struct Shard(int Index, int Count)
{
    public bool Has(int item) => item % Count == Index % Count;
}
