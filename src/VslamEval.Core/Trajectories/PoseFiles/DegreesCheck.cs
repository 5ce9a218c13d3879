namespace VslamEval.Trajectories.PoseFiles;

/// <summary>Tells latitude and longitude from x and y in metres, in a table that does not say which it has.</summary>
/// <remarks>
/// A degree is 111 km. Taken for metres, a path in degrees therefore creeps along within a millimetre or so, far from
/// the origin, while its height changes by metres or not at all. A camera that stands still has no such path: it
/// jitters, and as much in height as sideways.
/// </remarks>
internal static class DegreesCheck
{
    /// <summary>A wider path is not looked at further. In degrees, it would span more than 100 km.</summary>
    private const double MaxExtent = 1;

    /// <summary>The least extent of a path, in its mean steps. That of noise is about five.</summary>
    private const double MinStepsAcross = 8;

    /// <summary>The least range of the height, in extents, unless the height is constant.</summary>
    private const double MinHeightRange = 20;

    /// <summary>The least distance from the origin, in extents.</summary>
    private const double MinOffset = 1000;

    /// <summary>
    /// A long drive needs only this many extents, in distance and in height, if it is farther than a room.
    /// </summary>
    private const double MinRatioOfDrive = 50;

    private const double RoomSize = 20;

    /// <summary>
    /// Within this many degrees of latitude and longitude 0 there is only sea. In metres, it is a room.
    /// </summary>
    private const double OpenSea = 4.5;

    public static bool LookLikeDegrees(IEnumerable<Vector3d> positions)
    {
        var first = positions.FirstOrDefault();
        if (Math.Max(Math.Abs(first.X), Math.Abs(first.Y)) < OpenSea)
        {
            return false;
        }

        var previous = first;
        var extent = 0.0;
        var heightRange = 0.0;
        var pathLength = 0.0;
        var count = 0;
        foreach (var position in positions)
        {
            extent = Math.Max(extent, HorizontalLength(position - first));
            if (extent > MaxExtent || !IsOnEarth(position))
            {
                return false;
            }

            heightRange = Math.Max(heightRange, Math.Abs(position.Z - first.Z));
            pathLength += HorizontalLength(position - previous);
            previous = position;
            count++;
        }

        var offset = HorizontalLength(first);
        var isPath = count > 1 && extent > MinStepsAcross * pathLength / (count - 1);
        var hasOtherUnitOfHeight = heightRange == 0 || heightRange > MinHeightRange * extent;
        var isLongDrive = offset > RoomSize && Math.Min(offset, heightRange) > MinRatioOfDrive * extent;
        return isPath && hasOtherUnitOfHeight && (offset > MinOffset * extent || isLongDrive);
    }

    private static bool IsOnEarth(Vector3d position) =>
        Math.Min(Math.Abs(position.X), Math.Abs(position.Y)) <= 90
        && Math.Max(Math.Abs(position.X), Math.Abs(position.Y)) <= 180;

    private static double HorizontalLength(Vector3d vector) => double.Hypot(vector.X, vector.Y);
}
