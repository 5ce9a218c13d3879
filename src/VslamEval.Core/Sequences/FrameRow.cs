namespace VslamEval.Sequences;

/// <summary>A frame's entry in <c>sequence.xml</c>.</summary>
/// <param name="Index">The frame's number.</param>
/// <param name="Time">The middle of its exposure.</param>
/// <param name="Image">
/// Its image file, relative to the sequence's folder. A stereo pair stands side by side in it.
/// </param>
/// <param name="Depth">Its depth file, relative to the sequence's folder; null if the sequence has no depth.</param>
internal readonly record struct FrameRow(int Index, Timestamp Time, string Image, string? Depth = null);
