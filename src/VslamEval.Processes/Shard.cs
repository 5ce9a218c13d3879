namespace VslamEval.Processes;

/// <summary>Every <paramref name="Count"/>th item. Shard 0 is shard <paramref name="Count"/>, so they may be counted from either.</summary>
internal readonly record struct Shard(int Index, int Count)
{
    public bool Has(int item) => item % Count == Index % Count;
}
