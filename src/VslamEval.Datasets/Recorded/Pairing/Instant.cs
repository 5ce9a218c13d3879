using VslamEval.Datasets.Recorded.Sources;

namespace VslamEval.Datasets.Recorded.Pairing;

/// <summary>
/// An instant at which at least one camera took an image. It has a row in a file of times or of poses.
/// </summary>
/// <param name="Image">The left camera's image; or the right camera's, if only that has one.</param>
/// <param name="Right">The right camera's image, if both have one.</param>
/// <param name="IsFrame">Whether every camera has an image, so that the instant becomes a frame.</param>
internal sealed record Instant(SourceImage Image, SourceImage? Right, bool IsFrame);
