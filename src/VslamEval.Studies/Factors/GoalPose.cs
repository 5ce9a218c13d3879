using VslamEval.Numerics.Bundles;
using VslamEval.Numerics.Cameras;
using VslamEval.Studies.Plane;

namespace VslamEval.Studies.Factors;

/// <summary>
/// A goal point as a variable of the factor graph: one position, and a heading for each of the four looks of the turn
/// on the spot. To the bundle adjuster it is a camera, whose observations carry the index of their factor in place of a
/// pixel's column.
/// </summary>
/// <param name="Position">Where the robot stood.</param>
/// <param name="Headings">The heading of each look.</param>
/// <param name="Factors">All factors of the graph. Every goal shares this list.</param>
internal readonly record struct GoalPose(Point2 Position, double[] Headings, IReadOnlyList<Factor> Factors)
    : IBundleCamera<GoalPose>
{
    public const int Looks = 4;

    // The parameters are x, y, and then the headings.
    public const int XParameter = 0;
    public const int YParameter = 1;
    private const int FirstHeadingParameter = 2;

    public static int ParameterCount => FirstHeadingParameter + Looks;

    public static int ResidualCount => 3;

    /// <summary>The pose of the first look, which is the frame for all that is stored relative to the goal.</summary>
    public Pose2 FirstLook => PoseOfLook(0);

    /// <summary>The pose from which the robot leaves the goal.</summary>
    public Pose2 LastLook => PoseOfLook(Looks - 1);

    public static int HeadingParameter(int look) => FirstHeadingParameter + look;

    public Pose2 PoseOfLook(int look) => new(Position, Headings[look]);

    public Factor FactorOf(in BundleObservation observation) => Factors[(int)observation.U];

    public bool IsBehind(Vector3d point, in BundleObservation observation) => false;

    public bool TryResidual(Vector3d point, in BundleObservation observation, out Vector3d residual)
    {
        residual = FactorOf(observation).Residual(this, point);
        return residual.IsFinite;
    }

    public Matrix3d Linearise(Vector3d point, in BundleObservation observation, Span<double> byCamera, int stride)
    {
        Span<Vector3d> columns = stackalloc Vector3d[ParameterCount];
        var byPoint = FactorOf(observation).Linearise(this, point, columns);

        // Factors give columns, and the bundle adjuster takes rows.
        for (var parameter = 0; parameter < ParameterCount; parameter++)
        {
            byCamera[parameter] = columns[parameter].X;
            byCamera[stride + parameter] = columns[parameter].Y;
            byCamera[2 * stride + parameter] = columns[parameter].Z;
        }

        return byPoint;
    }

    public GoalPose Plus(ReadOnlySpan<double> step)
    {
        var position = Position + new Point2(step[XParameter], step[YParameter]);
        var headings = new double[Looks];
        for (var look = 0; look < Looks; look++)
        {
            headings[look] = Headings[look] + step[HeadingParameter(look)];
        }

        return new GoalPose(position, headings, Factors);
    }
}
