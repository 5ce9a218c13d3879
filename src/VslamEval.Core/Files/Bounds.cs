namespace VslamEval.Files;

/// <summary>The range that a real number must lie in, with both ends included.</summary>
internal readonly record struct Bounds(double Min, double Max)
{
    /// <summary>Every finite number.</summary>
    public static Bounds Any => new(double.MinValue, double.MaxValue);

    public static Bounds Positive => new(double.Epsilon, double.MaxValue);

    public static Bounds NotNegative => new(0, double.MaxValue);

    /// <summary>Whether the value is in the range, which NaN never is.</summary>
    public bool Contains(double value) => value >= Min && value <= Max;

    /// <summary>Describes the range in words that complete "It must be ...".</summary>
    public override string ToString()
    {
        if (this == Positive)
        {
            return "greater than 0";
        }

        if (Max == double.MaxValue)
        {
            return $"at least {Number.Format(Min)}";
        }

        return $"from {Number.Format(Min)} to {Number.Format(Max)}";
    }
}
