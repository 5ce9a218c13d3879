using VslamEval.Rendering.Rays;

namespace VslamEval.Rendering.Scenes;

/// <summary>What checking a scene has found, where the scene can be rendered.</summary>
/// <param name="Hits">
/// The surface that each step of the path passes through, if any. Null if the scene cannot be traced.
/// </param>
/// <param name="TraceFailure">Why the scene cannot be traced, or null if it can.</param>
internal sealed record SceneCheck(Hit?[]? Hits, Exception? TraceFailure);
