namespace VslamEval.Results.Summaries;

/// <summary>How many of a log's features have a true point.</summary>
/// <param name="Count">How many features the log initialises.</param>
/// <param name="Missed">How many of their rays hit no surface. Null where the scene was not traced.</param>
/// <param name="Unconfirmed">
/// How many have no truth because their traced point is not what the image shows. Null where the scene was not traced.
/// </param>
internal sealed record FeatureCounts(int Count, int? Missed, int? Unconfirmed);
