namespace VslamEval.Slam.Filtering;

/// <summary>A part of the map that has entries in the state: a landmark, or an anchor that landmarks share.</summary>
internal abstract class MapVariable(int size)
{
    /// <summary>
    /// Where it lies in the state. Its <see cref="MapLayout"/> sets that, and moves it when others go.
    /// </summary>
    public StateBlock Block { get; set; } = new(Start: 0, size);
}

/// <summary>The entries of one landmark.</summary>
internal abstract class LandmarkVariable(int size) : MapVariable(size)
{
    /// <summary>The variable that its entries are relative to, or null where they are world coordinates.</summary>
    public abstract MapVariable? Anchor { get; }
}
