using VslamEval.Files;

namespace VslamEval.Trajectories.PoseFiles.Tables;

/// <summary>Counts the rows of some kind, and keeps the place of the first for the warning about them.</summary>
internal sealed class RowTally
{
    public int Count { get; private set; }

    public Place First { get; private set; }

    public void Add(Place place)
    {
        if (Count == 0 || place.Line < First.Line)
        {
            First = place;
        }

        Count++;
    }
}
