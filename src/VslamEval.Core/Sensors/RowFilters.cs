namespace VslamEval.Sensors;

/// <summary>The colours that the pixels of one sensor row measure, as offsets into a stored RGB pixel.</summary>
/// <param name="Even">The channel of the even columns.</param>
/// <param name="Odd">The channel of the odd columns.</param>
internal readonly record struct RowFilters(int Even, int Odd)
{
    public const int Red = 0;
    public const int Green = 1;
    public const int Blue = 2;

    /// <summary>A row whose pixels all measure the same channel.</summary>
    public static RowFilters All(int channel) => new(channel, channel);
}
