using VslamEval.Numerics;

namespace VslamEval.Studies;

/// <summary>
/// A goal point as a camera of the bundle adjuster: its position, and its heading at each of the four looks of its turn on the spot.
/// A sighting's U is the place of its factor in a list.
/// </summary>
internal readonly record struct GoalPose(Point2 Position, double[] Headings, IReadOnlyList<Factor> Factors)
    : IBundleCamera<GoalPose>
{
    public const int Looks = 4;

    public static int Size => 2 + Looks;

    public static int Rows => 3;

    public Pose2 this[int look] => new(Position, Headings[look]);

    public bool IsBehind(Vector3d point, in Sighting sighting) => false;

    public bool TryResidual(Vector3d point, in Sighting sighting, out Vector3d residual) =>
        (residual = Factors[(int)sighting.U].Residual(this, point)).IsFinite;

    public Matrix3d Linearise(Vector3d point, in Sighting sighting, Span<double> byCamera, int stride)
    {
        Span<Vector3d> columns = stackalloc Vector3d[Size];
        var byPoint = Factors[(int)sighting.U].Linearise(this, point, columns);
        for (var i = 0; i < Size; i++)
        {
            (byCamera[i], byCamera[stride + i], byCamera[2 * stride + i]) = columns[i];
        }

        return byPoint;
    }

    public GoalPose Plus(ReadOnlySpan<double> step) =>
        new(
            Position + new Point2(step[0], step[1]),
            [Headings[0] + step[2], Headings[1] + step[3], Headings[2] + step[4], Headings[3] + step[5]],
            Factors
        );
}
