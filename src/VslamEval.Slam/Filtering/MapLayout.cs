namespace VslamEval.Slam.Filtering;

/// <summary>
/// Where the map's variables lie in the state: after the camera, in the order in which they were added.
/// </summary>
internal sealed class MapLayout
{
    private readonly List<MapVariable> _variables = [];

    /// <summary>The number of entries of the whole state, the camera's included.</summary>
    public int StateSize { get; private set; } = CameraLayout.Whole.Size;

    public IReadOnlyList<MapVariable> Variables => _variables;

    /// <summary>Places a variable at the end of the state.</summary>
    public void Add(MapVariable variable)
    {
        _variables.Add(variable);
        PlaceAtEnd(variable);
    }

    /// <summary>
    /// Drops landmarks and the anchors that no landmark needs, and closes the gaps. Returns the old indices of the
    /// entries that stay, or null where all do.
    /// </summary>
    public int[]? Remove(IEnumerable<LandmarkVariable> landmarks)
    {
        var countBefore = _variables.Count;
        foreach (var landmark in landmarks)
        {
            _variables.Remove(landmark);
        }

        var neededAnchors = _variables.OfType<LandmarkVariable>().Select(landmark => landmark.Anchor).ToHashSet();
        _variables.RemoveAll(variable => variable is not LandmarkVariable && !neededAnchors.Contains(variable));
        if (_variables.Count == countBefore)
        {
            return null;
        }

        StateBlock[] keptBlocks = [CameraLayout.Whole, .. _variables.Select(variable => variable.Block)];
        StateSize = CameraLayout.Whole.Size;
        foreach (var variable in _variables)
        {
            PlaceAtEnd(variable);
        }

        return StateBlock.IndicesOf(keptBlocks);
    }

    private void PlaceAtEnd(MapVariable variable)
    {
        variable.Block = variable.Block with { Start = StateSize };
        StateSize = variable.Block.End;
    }
}
