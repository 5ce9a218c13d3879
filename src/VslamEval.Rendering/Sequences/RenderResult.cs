using VslamEval.Sequences;

namespace VslamEval.Rendering.Sequences;

/// <summary>What a render has done.</summary>
/// <param name="Sequence">The sequence, which has been saved if it is complete.</param>
/// <param name="Rendered">How many frames lacked their colour or their depth.</param>
/// <param name="Reused">How many other frames the sequence has. A shard counts only its own.</param>
/// <param name="IsComplete">False while other shards have frames to go.</param>
internal sealed record RenderResult(Sequence Sequence, int Rendered, int Reused, bool IsComplete);
