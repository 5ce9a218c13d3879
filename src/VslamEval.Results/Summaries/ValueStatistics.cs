namespace VslamEval.Results.Summaries;

/// <summary>The statistics of one named number that a system logs, over the frames that have it.</summary>
internal sealed record ValueStatistics(string Name, int Count, double Mean, double Median, double Min, double Max);
