namespace VslamEval.Slam.Vision;

/// <summary>Keeps new features away from those that an image has already.</summary>
internal static class Spacing
{
    /// <summary>Whether a pixel is more than a distance from each of the others, along u or along v.</summary>
    public static bool IsClear(Pixel pixel, List<Pixel> others, int distance)
    {
        foreach (var other in others)
        {
            var isApart = Math.Abs(other.U - pixel.U) > distance || Math.Abs(other.V - pixel.V) > distance;
            if (!isApart)
            {
                return false;
            }
        }

        return true;
    }
}
