using VslamEval.Numerics.Cameras;
using VslamEval.Slam.Filtering;

namespace VslamEval.Slam.Estimation;

/// <summary>
/// The mean of the information filter: the points and anchors of equation 10 of Strasdat et al., and the latest pose.
/// Each knows where its entries lie in a step, and in the <see cref="InformationMatrix"/>.
/// </summary>
internal sealed class FilterState(Camera camera)
{
    /// <summary>The index of something that is fixed, and so has no entry in the state.</summary>
    public const int NoEntry = -1;

    public Camera Camera => camera;

    /// <summary>The poses by the number of their frame. The origin is always among them.</summary>
    public SortedList<int, FilterPose> Poses { get; } = new() { [0] = new FilterPose(Frame: 0) };

    /// <summary>The points by their ID.</summary>
    public Dictionary<long, FilterPoint> Points { get; } = [];

    public FilterPose Latest => Poses.Values[^1];

    /// <summary>All poses but the origin.</summary>
    public IEnumerable<FilterPose> FreePoses => Poses.Values.Where(pose => !pose.IsFixed);

    public FilterPose AnchorOf(FilterPoint point) => Poses[point.AnchorFrame];

    /// <summary>The transform from the frame of an anchor to that of the latest camera.</summary>
    public Pose LatestFrom(FilterPose anchor) => Latest.CameraFromWorld * anchor.CameraFromWorld.Inverse();

    /// <summary>A copy that shares nothing with this state.</summary>
    public FilterState Copy()
    {
        var copy = new FilterState(camera);
        foreach (var (frame, pose) in Poses)
        {
            copy.Poses[frame] = pose with { };
        }

        foreach (var (id, point) in Points)
        {
            copy.Points[id] = point with { };
        }

        return copy;
    }

    /// <summary>A copy that is moved by a step.</summary>
    public FilterState Plus(double[] step)
    {
        var moved = Copy();
        foreach (var pose in moved.FreePoses)
        {
            pose.CameraFromWorld = PoseStep.Apply(pose.CameraFromWorld, step.AsSpan(pose.Index));
        }

        foreach (var point in moved.Points.Values)
        {
            point.Coordinates += MatrixBlocks.Vector(step.AsSpan(point.Index));
        }

        return moved;
    }

    /// <summary>
    /// The step of <paramref name="size"/> entries that leads from another state of the same layout to this one. Poses
    /// differ in the tangent space, as in equation 12, though on the left, where their steps are applied.
    /// </summary>
    public double[] Minus(FilterState other, int size)
    {
        var step = new double[size];
        foreach (var pose in FreePoses)
        {
            var difference = pose.CameraFromWorld * other.Poses[pose.Frame].CameraFromWorld.Inverse();
            var (translation, rotation) = difference.Log();
            MatrixBlocks.Put(step.AsSpan(pose.TranslationIndex), translation);
            MatrixBlocks.Put(step.AsSpan(pose.RotationIndex), rotation);
        }

        foreach (var (id, point) in Points)
        {
            MatrixBlocks.Put(step.AsSpan(point.Index), point.Coordinates - other.Points[id].Coordinates);
        }

        return step;
    }
}
