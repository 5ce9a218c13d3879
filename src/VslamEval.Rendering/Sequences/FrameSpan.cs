namespace VslamEval.Rendering.Sequences;

/// <summary>The frames from <paramref name="First"/> up to, but not including, <paramref name="End"/>.</summary>
internal readonly record struct FrameSpan(int First, int End)
{
    public IEnumerable<int> Indices => Enumerable.Range(First, End - First);
}
