namespace VslamEval.Trajectories.PoseFiles.Columns;

internal enum Quantity
{
    Time,
    Length,
    Angle,
}

/// <summary>A unit that a column's name can state, as in "tx [mm]" or "yaw_deg".</summary>
/// <param name="Quantity">What it measures.</param>
/// <param name="Factor">Its size in seconds, metres or radians.</param>
/// <param name="Spellings">Its names in lower case and in the singular, starting with its symbol.</param>
internal sealed record ColumnUnit(Quantity Quantity, double Factor, string[] Spellings)
{
    public static readonly ColumnUnit Second = new(Quantity.Time, 1, ["s", "sec", "second"]);
    public static readonly ColumnUnit Millisecond = new(
        Quantity.Time,
        1e-3,
        ["ms", "msec", "milli", "millisec", "millisecond"]
    );
    public static readonly ColumnUnit Microsecond = new(
        Quantity.Time,
        1e-6,
        ["us", "usec", "micro", "microsec", "microsecond"]
    );
    public static readonly ColumnUnit Nanosecond = new(
        Quantity.Time,
        1e-9,
        ["ns", "nsec", "nano", "nanosec", "nanosecond"]
    );
    public static readonly ColumnUnit Degree = new(Quantity.Angle, Math.PI / 180, ["deg", "degree", "°"]);

    public static readonly ColumnUnit[] All =
    [
        Second,
        Millisecond,
        Microsecond,
        Nanosecond,
        new(Quantity.Length, 1, ["m", "metre", "meter"]),
        new(Quantity.Length, 1e3, ["km", "kilometre", "kilometer"]),
        new(Quantity.Length, 1e-1, ["dm", "decimetre", "decimeter"]),
        new(Quantity.Length, 1e-2, ["cm", "centimetre", "centimeter"]),
        new(Quantity.Length, 1e-3, ["mm", "millimetre", "millimeter"]),
        new(Quantity.Length, 1e-6, ["um", "micron", "micrometre", "micrometer"]),
        new(Quantity.Length, 0.3048, ["ft", "foot", "feet"]),
        new(Quantity.Length, 0.0254, ["in", "inch", "inches"]),
        new(Quantity.Angle, 1, ["rad", "radian"]),
        Degree,
    ];

    public string Name => Spellings[0];

    /// <summary>Returns the unit of a symbol or a word, in any case and also in the plural, or else null.</summary>
    public static ColumnUnit? Named(string text)
    {
        // The micro sign and the Greek letter look the same.
        var name = text.Trim().ToLowerInvariant().Replace('\u00B5', 'u').Replace('\u03BC', 'u');
        var singular = name.Length > 3 ? name.TrimEnd('s') : name;
        return Array.Find(All, unit => unit.Spellings.Contains(name) || unit.Spellings.Contains(singular));
    }
}
