using VslamEval.Rendering.Setups;
using VslamEval.Sequences;

namespace VslamEval.Rendering.Sequences;

/// <summary>The frames from <paramref name="First"/> up to, but not including, <paramref name="End"/>.</summary>
internal readonly record struct FrameSpan(int First, int End)
{
    public IEnumerable<int> Indices => Enumerable.Range(First, End - First);

    /// <summary>The sequence that lists these frames of a setup.</summary>
    public Sequence ToSequence(string folder, Setup setup, string id)
    {
        var rows = Indices.Select(frame => RowOf(setup, frame));
        return new Sequence(folder, setup.Name, id, setup.Camera, [.. rows]);
    }

    private static FrameRow RowOf(Setup setup, int frame)
    {
        var depthName = setup.Options.Depth ? Sequence.DepthName(frame) : null;
        return new FrameRow(frame, setup.FrameTime(frame), Sequence.ImageName(frame), depthName);
    }
}
