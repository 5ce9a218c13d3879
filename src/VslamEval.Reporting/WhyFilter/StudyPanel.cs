using VslamEval.Results.WhyFilter;

namespace VslamEval.Reporting.WhyFilter;

/// <summary>The results of both estimators for the same M and N.</summary>
internal sealed record MethodPair(StudyCell Ba, StudyCell Filter);

/// <summary>
/// The cells of one setting and camera, which share their plots. They are ordered by method, M and N.
/// </summary>
internal sealed class StudyPanel(List<StudyCell> cells)
{
    public IReadOnlyList<StudyCell> Cells => cells;

    /// <summary>Bundle adjustment at the least M and N.</summary>
    public StudyCell BaseCell => cells[0];

    public string Setting => BaseCell.Setting;

    public string Camera => BaseCell.Camera;

    /// <summary>What titles and tables call the panel, such as "(ii) mono".</summary>
    public string Label => $"({Setting}) {Camera}";

    public static List<StudyPanel> Split(IEnumerable<StudyCell> cells)
    {
        var groups = cells.GroupBy(cell => (cell.Setting, cell.Camera));
        return [.. groups.Select(group => new StudyPanel([.. group]))];
    }

    public IEnumerable<StudyCell> CellsOf(string method) => cells.Where(cell => cell.Method == method);

    /// <summary>A pair for each M and N.</summary>
    public IEnumerable<MethodPair> Pairs() =>
        CellsOf(StudyCell.Ba).Zip(CellsOf(StudyCell.Filter), (ba, filter) => new MethodPair(ba, filter));

    /// <summary>The pairs whose M and N are each those of the panel's first or last cell.</summary>
    public IEnumerable<MethodPair> Corners() => Pairs().Where(pair => IsCorner(pair.Ba));

    private bool IsCorner(StudyCell cell)
    {
        var hasOuterFrames = cell.Frames == cells[0].Frames || cell.Frames == cells[^1].Frames;
        var hasOuterPoints = cell.Points == cells[0].Points || cell.Points == cells[^1].Points;
        return hasOuterFrames && hasOuterPoints;
    }
}
