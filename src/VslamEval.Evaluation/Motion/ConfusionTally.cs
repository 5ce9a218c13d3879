using VslamEval.Results.Summaries;

namespace VslamEval.Evaluation.Motion;

/// <summary>Counts frames by their true kind of motion, and by the kind that the system held most probable.</summary>
internal sealed class ConfusionTally
{
    private const int Kinds = 3;

    /// <summary>The column after those of the kinds, for frames in which the system named none.</summary>
    private const int NoKind = Kinds;

    private readonly int[,] _counts = new int[Kinds, Kinds + 1];
    private int _agreeing;

    public int Frames { get; private set; }

    /// <summary>The share of the frames in which the two kinds are the same. Null without frames.</summary>
    public double? Agreement => Frames == 0 ? null : (double)_agreeing / Frames;

    public void Add(MotionKind truth, MotionKind? estimate)
    {
        _counts[(int)truth, (int?)estimate ?? NoKind]++;
        Frames++;
        if (estimate == truth)
        {
            _agreeing++;
        }
    }

    public MotionConfusion ToConfusion() =>
        new(RowOf(MotionKind.Stationary), RowOf(MotionKind.Rotation), RowOf(MotionKind.General));

    private MotionConfusionRow RowOf(MotionKind truth) =>
        new(
            Stationary: _counts[(int)truth, (int)MotionKind.Stationary],
            Rotation: _counts[(int)truth, (int)MotionKind.Rotation],
            General: _counts[(int)truth, (int)MotionKind.General],
            None: _counts[(int)truth, NoKind]
        );
}
