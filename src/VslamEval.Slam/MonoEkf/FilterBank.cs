using VslamEval.Numerics;

namespace VslamEval.Slam;

/// <summary>
/// Blom's interacting multiple models over monocular filters: mix, predict and update each, weigh, combine.
/// States are averaged as errors from the most probable one, so rotations are averaged in their tangent space.
/// With one model every mixture is that model, and this is the plain EKF.
/// </summary>
internal sealed class FilterBank
{
    private readonly MotionModel[] _models;
    private readonly MonoFilter[] _filters;
    private readonly Matrix[] _transitions;
    private readonly MapLayout _layout = new();
    private readonly Camera _camera;
    private readonly Workforce _workforce = new(Environment.ProcessorCount);
    private List<Observation>[] _prepared = [];
    private double[] _combined = [];
    private (MonoState Mean, Matrix Offsets)? _estimate;
    private double _step;

    /// <param name="camera">Turns pixels into angles.</param>
    /// <param name="models">One filter each.</param>
    /// <param name="chain">Their probabilities.</param>
    /// <param name="speed">The deviation of the first velocities, in pixels a frame.</param>
    public FilterBank(Camera camera, MotionModel[] models, ModelChain chain, double speed)
    {
        (_camera, _models, Chain, _transitions) = (camera, models, chain, new Matrix[models.Length]);
        _filters = Array.ConvertAll(models, _ => new MonoFilter(speed / camera.Fx));
    }

    public ModelChain Chain { get; }

    public IReadOnlyList<MonoFilter> Filters => _filters;

    /// <summary>The mean of the mixture.</summary>
    public MonoState State => Estimate.Mean;

    public Pose WorldFromCamera => State.Motion.WorldFromCamera;

    private (MonoState Mean, Matrix Offsets) Estimate => _estimate ??= Combine();

    /// <summary>Mixes the filters, and moves each on by its own model. <see cref="Disturb"/> must follow.</summary>
    public void Predict(double frames)
    {
        var reference = Likeliest();
        Chain.Predict();
        if (_filters.Length > 1)
        {
            var means = JointCovariance.Mix(
                Array.ConvertAll(_filters, filter => filter.Joint),
                Chain.Origins,
                OffsetsFrom(reference)
            );
            Each((filter, i) => filter.State = reference.Corrected(means.Row(i)));
        }

        Each((filter, i) => _transitions[i] = filter.Predict(frames, _models[i].Kind));
        (_step, _estimate) = (frames, null);
    }

    /// <summary>Adds to each moving model the acceleration in pixels that a function gives it, as seen at an inverse depth.</summary>
    public void Disturb(Func<MotionModel, double> pixels, double inverseDepth) =>
        Each(
            (filter, i) =>
            {
                var jump = _step * pixels(_models[i]) / _camera.Fx;
                filter.Disturb(_transitions[i], jump / inverseDepth, jump);
            }
        );

    /// <summary>Each filter's expectation of a landmark, and the ellipse of their mixture.</summary>
    public (Expectation[] Each, SearchEllipse Ellipse) Expect(PointSlot slot, double noise, double typicalInverseDepth)
    {
        var (each, weights) = (
            Array.ConvertAll(_filters, filter => filter.Expect(slot, _camera, typicalInverseDepth)),
            Chain.Probabilities
        );
        var centre = new Pixel(
            each.Select((one, i) => weights[i] * one.Pixel.U).Sum(),
            each.Select((one, i) => weights[i] * one.Pixel.V).Sum()
        );
        var covariance = new Matrix(2, 2);
        foreach (var (i, (pixel, jacobian, unmodelled)) in each.Index())
        {
            AddMoment(
                covariance,
                weights[i],
                _filters[i].Covariance(jacobian).Add(1, unmodelled),
                [pixel.U - centre.U, pixel.V - centre.V]
            );
        }

        return (
            each,
            new(centre, covariance[0, 0] + noise * noise, covariance[0, 1], covariance[1, 1] + noise * noise)
        );
    }

    /// <summary>Readies the filters for an <see cref="Update"/>, and returns the mixture's innovations with their joint covariance.</summary>
    public (List<Observation> Innovations, Matrix Covariance) Prepare(
        IReadOnlyList<(Expectation[] Each, Pixel Measured)> matches,
        double noise
    )
    {
        var (covariances, innovations) = (new Matrix[_filters.Length], new Matrix(_filters.Length, 2 * matches.Count));
        _prepared = new List<Observation>[_filters.Length];
        _workforce.For(_filters.Length, i =>
        {
            _prepared[i] = [.. matches.Select(match => match.Each[i].Against(match.Measured, noise))];
            covariances[i] = _filters[i].Prepare(_prepared[i]);
            _prepared[i].SelectMany(observation => observation.Innovation).ToArray().CopyTo(innovations.Row(i));
        });

        var (mean, covariance) = (
            Centre(innovations),
            Matrix.Over(ref _combined, innovations.Columns, innovations.Columns)
        );
        covariance.Clear();
        Each((_, i) => AddMoment(covariance, Chain.Probabilities[i], covariances[i], innovations.Row(i)));
        return ([.. mean.Chunk(2).Select(innovation => new Observation(default, innovation, 0))], covariance);
    }

    /// <summary>Updates every filter with the same matches, and weighs them by how well they foresaw those. False where none could.</summary>
    public bool Update(IReadOnlyList<bool> accepted)
    {
        var logLikelihoods = new double[_filters.Length];
        _workforce.For(_filters.Length, i =>
            logLikelihoods[i] = _filters[i].Update(_prepared[i], accepted)
                ? _filters[i].Joint.LogLikelihood
                : double.NegativeInfinity
        );
        _estimate = null;
        if (!logLikelihoods.Any(double.IsFinite))
        {
            return false;
        }

        Chain.Weigh(logLikelihoods);
        return true;
    }

    /// <summary>J P Jᵀ for the covariance P of the mixture, which is never formed.</summary>
    public Matrix Covariance(SparseJacobian jacobian)
    {
        var (columns, values) = jacobian;
        var (covariance, offsets, spread) = (
            new Matrix(values.Rows, values.Rows),
            Estimate.Offsets,
            new double[values.Rows]
        );
        for (var i = 0; i < _filters.Length; i++)
        {
            Array.Clear(spread);
            for (var k = 0; k < spread.Length * columns.Length; k++)
            {
                spread[k / columns.Length] +=
                    values[k / columns.Length, k % columns.Length] * offsets[i, columns[k % columns.Length]];
            }

            AddMoment(covariance, Chain.Probabilities[i], _filters[i].Covariance(jacobian), spread);
        }

        return covariance;
    }

    /// <summary>Of a landmark in inverse depth.</summary>
    public (double Mean, double Deviation) InverseDepth(PointSlot slot) =>
        (State[slot].Z, Math.Sqrt(Covariance(new([slot.Index + 2], Matrix.Identity(1)))[0, 0]));

    /// <summary>Adds landmarks along rays of the camera, at least one, all with the same prior on their inverse distance.</summary>
    public List<PointSlot> Add(IEnumerable<Vector3d> rays, double noise, double inverseDepth, double deviation)
    {
        var (worldFromCamera, anchor, added) = (
            WorldFromCamera.Rotation,
            _layout.Add(new Slot()),
            new List<PointSlot>()
        );
        Each((filter, _) => filter.AddAnchor(anchor));
        foreach (var ray in rays)
        {
            var across = Vector3d.UnitY.Cross(ray).Normalized();
            var slot = _layout.Add(
                new PointSlot(
                    anchor,
                    worldFromCamera
                        * Rotation.FromMatrix(
                            Matrix3d.FromColumns(across, ray.Normalized().Cross(across), ray.Normalized())
                        )
                )
            );
            Each((filter, _) => filter.AddPoint(slot, ray, inverseDepth, noise / _camera.Fx, deviation));
            added.Add(slot);
        }

        _estimate = null;
        return added;
    }

    public void MakeCartesian(PointSlot slot)
    {
        Each((filter, _) => filter.MakeCartesian(slot));
        (slot.Anchor, _estimate) = (null, null);
    }

    /// <summary>Marginalises landmarks, and the anchors that none needs.</summary>
    public void Remove(IReadOnlyCollection<PointSlot> slots)
    {
        if (_layout.Remove(slots) is { } kept)
        {
            _workforce.For(_filters.Length, i => _filters[i].Keep(kept));
            _estimate = null;
        }
    }

    /// <summary>Makes the unit of length exact, as that in which these landmarks' inverse depths have their present mean.</summary>
    public void FixScale(IReadOnlyList<PointSlot> slots)
    {
        var mean = new SparseJacobian([.. slots.Select(slot => slot.Index + 2)], new(1, slots.Count));
        Array.Fill(mean.Values.Data, 1.0 / slots.Count);
        var target = slots.Average(slot => State[slot].Z);
        Each(
            (filter, _) =>
            {
                Observation[] unit =
                [
                    new(mean, [target - slots.Average(slot => filter.State[slot].Z)], 1e-8 * target * target),
                ];
                filter.Prepare(unit);
                filter.Update(unit, [true]);
            }
        );
        _estimate = null;
    }

    // sum += weight · (covariance + offset offsetᵀ)
    private static void AddMoment(Matrix sum, double weight, Matrix covariance, ReadOnlySpan<double> offset)
    {
        sum.Add(weight, covariance);
        for (var row = 0; row < offset.Length; row++)
        {
            Kernels.Best.AddScaled(sum.Row(row), weight * offset[row], offset);
        }
    }

    private MonoState Likeliest() => _filters[Array.IndexOf(Chain.Probabilities, Chain.Probabilities.Max())].State;

    private (MonoState, Matrix) Combine()
    {
        var reference = Likeliest();
        var offsets = _filters.Length > 1 ? OffsetsFrom(reference) : new(1, _layout.Size);
        return (reference.Corrected(Centre(offsets)), offsets);
    }

    private Matrix OffsetsFrom(MonoState reference)
    {
        var offsets = new Matrix(_filters.Length, _layout.Size);
        Each((filter, i) => filter.State.OffsetFrom(reference, offsets.Row(i)));
        return offsets;
    }

    /// <summary>Takes the weighted mean out of the filters' rows, and returns it.</summary>
    private double[] Centre(Matrix rows)
    {
        var mean = new double[rows.Columns];
        Each((_, i) => Kernels.Best.AddScaled(mean, Chain.Probabilities[i], rows.Row(i)));
        Each((_, i) => Kernels.Best.AddScaled(rows.Row(i), -1, mean));
        return mean;
    }

    private void Each(Action<MonoFilter, int> action)
    {
        for (var i = 0; i < _filters.Length; i++)
        {
            action(_filters[i], i);
        }
    }
}
