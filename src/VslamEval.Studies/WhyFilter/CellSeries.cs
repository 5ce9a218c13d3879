using VslamEval.Results.WhyFilter;

namespace VslamEval.Studies.WhyFilter;

/// <summary>The cells of one setting, camera and method, by rising M and then by rising N.</summary>
internal sealed class CellSeries(List<CellStatistics> cells)
{
    // The growth of the time is fitted through so many of the largest N.
    private const int FittedCells = 3;

    /// <summary>The cell with the least M and N, from which the reduction of the entropy counts.</summary>
    public CellStatistics BaseCell => cells[0];

    public IEnumerable<StudyCell> Results() => cells.Select(cell => cell.ToResult(BaseCell));

    /// <summary>
    /// The slope of log time over log N at the least M, by least squares, or null if there is only one N. Section 6.4
    /// of Strasdat et al. expects 1 for bundle adjustment, and 3 for the filter.
    /// </summary>
    public CostExponent? FitCostExponent()
    {
        var cell = BaseCell.Cell;
        var fitted = cells.Where(other => other.Cell.Frames == cell.Frames).TakeLast(FittedCells).ToList();
        var points = fitted.ConvertAll(other => other.Cell.Points);

        var logPoints = points.ConvertAll(count => Math.Log(count));
        var logSeconds = fitted.ConvertAll(other => Math.Log(other.Seconds));
        var exponent = SlopeOfLine(logPoints, logSeconds);
        if (!double.IsFinite(exponent))
        {
            return null;
        }

        return new CostExponent(cell.Setting, cell.Camera, BaseCell.Method, cell.Frames, points, exponent);
    }

    private static double SlopeOfLine(List<double> x, List<double> y)
    {
        var meanX = x.Average();
        var meanY = y.Average();
        var sumOfProducts = 0.0;
        var sumOfSquares = 0.0;
        for (var i = 0; i < x.Count; i++)
        {
            sumOfProducts += (x[i] - meanX) * (y[i] - meanY);
            sumOfSquares += Math.Pow(x[i] - meanX, 2);
        }

        return sumOfProducts / sumOfSquares;
    }
}
