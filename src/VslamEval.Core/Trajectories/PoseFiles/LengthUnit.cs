namespace VslamEval.Trajectories.PoseFiles;

/// <summary>A unit in which a file gives its positions.</summary>
/// <param name="Name">Its symbol, as options and attributes take it.</param>
/// <param name="Word">Its name in messages.</param>
/// <param name="Metres">Its length.</param>
internal sealed record LengthUnit(string Name, string Word, double Metres)
{
    public static readonly LengthUnit Metre = new("m", "metres", 1);
    public static readonly LengthUnit Centimetre = new("cm", "centimetres", 0.01);
    public static readonly LengthUnit Millimetre = new("mm", "millimetres", 0.001);

    private static readonly LengthUnit[] All =
    [
        Metre,
        new("dm", "decimetres", 0.1),
        Centimetre,
        Millimetre,
        new("um", "micrometres", 1e-6),
        new("km", "kilometres", 1000),
        new("in", "inches", 0.0254),
        new("ft", "feet", 0.3048),
    ];

    public static string[] Names => Array.ConvertAll(All, unit => unit.Name);

    /// <summary>The unit with this symbol, or null if there is none.</summary>
    public static LengthUnit? Named(string? name) => Array.Find(All, unit => unit.Name == name);
}
