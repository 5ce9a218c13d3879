using VslamEval.Numerics;

namespace VslamEval.Slam;

/// <summary>A pose in the filter. Its error is the δ of cameraFromWorld ← Exp(δ) · cameraFromWorld.</summary>
internal sealed record FilterPose(int Frame)
{
    public Pose CameraFromWorld { get; set; } = Pose.Identity;

    /// <summary>Where its six entries start; -1 for the origin, which is fixed.</summary>
    public int Index { get; set; } = -1;

    /// <summary>Whether it stays although no point is anchored to it.</summary>
    public bool IsHeld { get; set; }

    public IEnumerable<int> Entries => Enumerable.Range(0, 6).Select(i => Index < 0 ? -1 : Index + i);
}

/// <summary>The point (a, b, 1) / ρ in the frame of its anchor, a pose that it shares with the points that began there.</summary>
internal sealed record FilterPoint(int Anchor)
{
    public Vector3d Coordinates { get; set; }

    public int Index { get; set; }

    public bool HasDepth { get; set; }

    /// <summary>The sums of JᵀJ and JᵀΠt over its measurements so far, for <see cref="LinearisationBias"/>.</summary>
    public (Matrix3d Information, Vector3d Leverage) Past { get; set; }
}

/// <summary>The mean of the filter's state.</summary>
internal sealed class FilterState(Camera camera)
{
    private static readonly InverseDepthChart[] InAnchor = [new(Matrix3d.Identity, default)];

    /// <summary>By frame.</summary>
    public SortedList<int, FilterPose> Poses { get; } = new() { [0] = new(0) };

    public Dictionary<long, FilterPoint> Points { get; } = [];

    public FilterPose Latest => Poses.Values[^1];

    public FilterState Copy()
    {
        var copy = new FilterState(camera);
        Poses.ToList().ForEach(entry => copy.Poses[entry.Key] = entry.Value with { });
        Points.ToList().ForEach(entry => copy.Points[entry.Key] = entry.Value with { });
        return copy;
    }

    public FilterState Plus(double[] step)
    {
        var moved = Copy();
        foreach (var pose in moved.Poses.Values.Where(pose => pose.Index >= 0))
        {
            pose.CameraFromWorld = PoseStep.Apply(pose.CameraFromWorld, step.AsSpan(pose.Index));
        }

        foreach (var point in moved.Points.Values)
        {
            point.Coordinates += Blocks.Vector(step.AsSpan(point.Index));
        }

        return moved;
    }

    /// <summary>The step from another state of the same layout to this one: equation 12.</summary>
    public double[] Minus(FilterState other, int size)
    {
        var step = new double[size];
        void Put(int at, Vector3d values) => (step[at], step[at + 1], step[at + 2]) = values;
        foreach (var pose in Poses.Values.Where(pose => pose.Index >= 0))
        {
            var (translation, rotation) = (
                pose.CameraFromWorld * other.Poses[pose.Frame].CameraFromWorld.Inverse()
            ).Log();
            Put(pose.Index, translation);
            Put(pose.Index + 3, rotation);
        }

        foreach (var (id, point) in Points)
        {
            Put(point.Index, point.Coordinates - other.Points[id].Coordinates);
        }

        return step;
    }

    /// <summary>
    /// The measurements from the latest pose, and their χ². A row's columns are the point's, its anchor's and the pose's. An error δ of the anchor
    /// is the error -Adjoint(cameraFromAnchor) δ of the pose. A point in its own anchor depends on neither.
    /// </summary>
    public (List<Linearised> Rows, double Cost) Linearise(
        IEnumerable<Measurement> measurements,
        EstimatorOptions options
    )
    {
        var (linearised, cost, latest) = (new List<Linearised>(), 0.0, Latest);
        var views = Poses.Values.ToDictionary(
            pose => pose.Frame,
            pose =>
                latest.CameraFromWorld * pose.CameraFromWorld.Inverse() is var fromAnchor
                    ? (
                        Camera: new PosedCamera(camera, fromAnchor, InAnchor),
                        Back: fromAnchor.Rotation.Inverse().ToMatrix(),
                        fromAnchor.Translation,
                        pose.Index
                    )
                    : default
        );
        Span<double> byPose = stackalloc double[18];
        foreach (var measurement in measurements)
        {
            var (point, sighting) = (Points[measurement.Id], measurement.ToSighting(0, 0));
            var (view, back, translation, anchor) = views[point.Anchor];
            var isSeen = view.TryResidual(point.Coordinates, sighting, out var residual);
            cost += options.Loss.Of(isSeen ? residual.Dot(residual) : 1e6);
            if (!isSeen)
            {
                continue;
            }

            var weight = Math.Sqrt(options.Loss.Slope(residual.Dot(residual))) / options.Noise;
            var byPoint = weight * view.Linearise(point.Coordinates, sighting, byPose, 6);
            var bySlide =
                weight * new Matrix3d(Blocks.Vector(byPose), Blocks.Vector(byPose[6..]), Blocks.Vector(byPose[12..]));
            var byTurn =
                weight
                * new Matrix3d(Blocks.Vector(byPose[3..]), Blocks.Vector(byPose[9..]), Blocks.Vector(byPose[15..]));
            var size = point.Anchor == latest.Frame ? 3 : 15;
            var (columns, rows) = (new int[size], new Vector3d[size]);
            void Put(int at, int index, Matrix3d transposed)
            {
                (rows[at], rows[at + 1], rows[at + 2]) = transposed;
                (columns[at], columns[at + 1], columns[at + 2]) =
                    index < 0 ? (-1, -1, -1) : (index, index + 1, index + 2);
            }

            Put(0, point.Index, byPoint.Transposed());
            if (size > 3)
            {
                Put(3, anchor, -1 * back * bySlide.Transposed());
                Put(
                    6,
                    anchor < 0 ? -1 : anchor + 3,
                    -1 * back * (byTurn + bySlide * Matrix3d.Skew(translation)).Transposed()
                );
                Put(9, latest.Index, bySlide.Transposed());
                Put(12, latest.Index + 3, byTurn.Transposed());
            }

            linearised.Add(new(columns, rows, weight * residual));
        }

        return (linearised, cost / (options.Noise * options.Noise));
    }
}
