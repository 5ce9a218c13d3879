using VslamEval.Numerics;
using VslamEval.Slam;

namespace VslamEval.Studies;

/// <summary>A place in the study's grid, with M frames after the first and N points in each.</summary>
internal readonly record struct Cell(string Setting, bool IsStereo, int Frames, int Points)
{
    public string Camera => IsStereo ? "stereo" : "mono";
}

/// <summary>How one method did in one trial.</summary>
/// <param name="Cell">Where.</param>
/// <param name="Method">ba or filter; or for figure 8, how the filter places a frame.</param>
/// <param name="Trial">Its number.</param>
/// <param name="Error">Of the end position. For one eye it lies in the tangent plane, as (0, y, z).</param>
/// <param name="Seconds">Of CPU time, without the bootstrap.</param>
/// <param name="Bound">The least mean square error that this scene allows; NaN where it allows no estimate.</param>
/// <param name="Nees">The filter's error over its own covariance, or NaN.</param>
internal readonly record struct Outcome(
    Cell Cell,
    string Method,
    int Trial,
    Vector3d Error,
    double Seconds,
    double Bound,
    double Nees
);

/// <summary>One random scene of a setting. Both methods get the same measurements, and every M starts from the same bootstrap.</summary>
internal sealed class Trial
{
    public const string Ba = "ba";
    public const string Filter = "filter";

    private readonly Camera _camera;
    private readonly string _name;
    private readonly int _number;
    private readonly Simulation _start;
    private readonly EstimatorOptions _options;
    private readonly InformationFilter _bootstrap;
    private readonly List<Pose> _bootstrapPoses = [];
    private readonly Vector3d _end;
    private readonly Matrix3d _axes;

    public Trial(Setting setting, bool stereo, int points, int number, long seed, bool plainFilter = false)
    {
        (_camera, _number, _end) = (Setting.CameraOf(stereo), number, setting.PoseAt(1).Translation);
        _name = FormattableString.Invariant($"{seed} {setting.Name} {stereo} {points} {number}");
        _start = new(setting, _camera, points, Draws.Seed($"{_name}"));
        _options = new()
        {
            Noise = Setting.Noise,
            Iterations = setting.Iterations,
            PoseEstimation = stereo ? PoseEstimation.Motion : PoseEstimation.Approximate,
            RemovesBias = !plainFilter,
        };
        _axes = stereo ? Matrix3d.Identity : new(default, Vector3d.UnitY, _end.Normalized().Cross(Vector3d.UnitY));
        _bootstrap = new(_camera, _options);
        _bootstrap.Introduce(stereo ? [] : _start.First);
        _start.Steps.ForEach(step => _bootstrapPoses.Add(_bootstrap.Update(step.Seen)));

        // The error is that of the way from the first frame, so the filter must go on refining that frame as BA does.
        _bootstrap.HoldPose();
    }

    /// <summary>The frame at which the path starts.</summary>
    private int Start => _start.Steps.Count;

    public List<Outcome> Run(Cell cell)
    {
        var whole = _start.Continued(cell.Frames, Draws.Seed($"{_name} {cell.Frames}"));
        var bound = whole.Bound(Start) is { } covariance ? (_axes * covariance * _axes.Transposed()).Trace : double.NaN;
        var (ba, filter) = (new BundleEstimator(_camera, _options), _bootstrap.Copy());
        ba.Introduce(_camera.IsStereo ? [] : _start.First);
        _start
            .Steps.Zip(_bootstrapPoses)
            .ToList()
            .ForEach(frame => ba.Adopt(frame.Second, frame.First.Seen, _bootstrap.Coordinates));
        (Pose Pose, double Seconds) Feed(IEstimator estimator) =>
            ThreadClock.Time(() =>
            {
                estimator.Introduce(_camera.IsStereo ? whole.First : []);
                return whole
                    .Steps.Skip(Start)
                    .Aggregate(Pose.Identity, (_, step) =>
                    {
                        estimator.Introduce(step.Introduced);
                        return estimator.Update(step.Seen);
                    });
            });

        var (byBa, byFilter) = (Feed(ba), Feed(filter));
        var way = filter.WorldFromCamera(Start).Inverse() * byFilter.Pose;
        return
        [
            new(
                cell,
                Ba,
                _number,
                Error((ba.WorldFromCamera(Start).Inverse() * byBa.Pose).Translation),
                byBa.Seconds,
                bound,
                double.NaN
            ),
            new(cell, Filter, _number, Error(way.Translation), byFilter.Seconds, bound, Nees(filter, way)),
            .. cell is { Setting: "i", IsStereo: false, Frames: 1 }
                ? Enum.GetValues<PoseEstimation>().Select(kind => Place(cell, kind, whole.Steps[^1]))
                : [],
        ];
    }

    /// <summary>Figure 8: the end pose from the bootstrap's map alone, before any joint update.</summary>
    private Outcome Place(Cell cell, PoseEstimation kind, Step step)
    {
        var filter = _bootstrap.Copy();
        filter.Options = _options with { PoseEstimation = kind };
        var (pose, seconds) = ThreadClock.Time(() => filter.Place(step.Seen));
        return new(
            cell,
            kind.ToString().ToLowerInvariant(),
            _number,
            Error((filter.WorldFromCamera(Start).Inverse() * pose).Translation),
            seconds,
            double.NaN,
            double.NaN
        );
    }

    /// <summary>
    /// Equations 20 to 22. One eye's estimate is scaled to the true length, and laid into the tangent plane by its arc: a projection would give
    /// an estimate that points backwards no error. One that has no direction counts as at right angles.
    /// </summary>
    private Vector3d Error(Vector3d estimate)
    {
        if (_camera.IsStereo)
        {
            return (estimate.IsFinite ? estimate : default) - _end;
        }

        var across = _axes * estimate;
        return across.Normalized().IsFinite
            ? _end.Length * Math.Atan2(across.Length, estimate.Dot(_end.Normalized())) * across.Normalized()
            : _end.Length * Math.PI / 2 * Vector3d.UnitY;
    }

    // Errors (τ, θ) of the first frame and τ′ of the last move the way c between them by τ + θ × c - R τ′.
    private double Nees(InformationFilter filter, Pose way)
    {
        if (filter.Covariance(Start, filter.Frame) is not { } poses)
        {
            return double.NaN;
        }

        var (jacobian, scale) = (
            new Matrix(3, 12),
            (_camera.IsStereo ? 1 : _end.Length / way.Translation.Length) * _axes
        );

        // For one eye, only what is across the estimate's own direction counts; along it lies the scale.
        var across = _camera.IsStereo
            ? scale
            : scale * (Matrix3d.Identity - Matrix3d.Outer(way.Translation.Normalized(), way.Translation.Normalized()));
        jacobian.Put(0, 0, across);
        jacobian.Put(0, 3, across * Matrix3d.Skew(-way.Translation));
        jacobian.Put(0, 6, -1 * across * way.Rotation.ToMatrix());
        var covariance =
            jacobian.Times(poses).Times(jacobian.Transposed()).Get(0, 0)
            + (_camera.IsStereo ? default : Matrix3d.Outer(Vector3d.UnitX, Vector3d.UnitX));
        return Error(way.Translation).Dot(covariance.Inverse() * Error(way.Translation));
    }
}
