namespace VslamEval.Results.Summaries;

/// <summary>The statistics by which a summary describes a set of errors or durations, in their unit.</summary>
/// <param name="Rmse">The root mean square.</param>
/// <param name="Mean">The arithmetic mean.</param>
/// <param name="Median">The middle value, or the mean of the middle two.</param>
/// <param name="Std">The standard deviation of the values themselves, with the divisor n.</param>
/// <param name="Min">The smallest value.</param>
/// <param name="Max">The largest value.</param>
internal sealed record SummaryStatistics(double Rmse, double Mean, double Median, double Std, double Min, double Max);
