using VslamEval.Numerics.Bundles;
using VslamEval.Numerics.Dense;
using VslamEval.Slam.Filtering;
using VslamEval.Slam.Vision;

namespace VslamEval.Slam.Monocular;

/// <summary>
/// Blom's interacting multiple models (IMM) over monocular filters, as in sections III and IV of Civera, Davison and
/// Montiel. With one model every mixture is that model, and this is the plain EKF.
/// </summary>
/// <remarks>
/// <para>There is one filter for each motion model, and a frame goes through this cycle:</para>
/// <list type="number">
/// <item>
/// Mix. The <see cref="ModelChain"/> predicts the models' probabilities (equation 7). Each filter starts anew from the
/// mixture of all, weighted by the probability that the camera has come to its model from theirs.
/// </item>
/// <item>Predict each filter by its own model.</item>
/// <item>
/// Search where the mixture of the predictions allows. The paper projects the mixed state (equations 10 to 14). Here
/// each filter projects its own, and the pixels are mixed, which is the same to first order.
/// </item>
/// <item>
/// Update all filters with the same matches, and weigh the models by their likelihoods (equations 2 and 3).
/// </item>
/// <item>Combine the filters into one <see cref="CombinedEstimate"/>.</item>
/// </list>
/// <para>
/// States are averaged as errors from the most probable one, so rotations are averaged in their tangent space.
/// Landmarks are added, converted and removed in all filters at once. That keeps one <see cref="MapLayout"/>, which is
/// what lets the states be mixed entry by entry.
/// </para>
/// </remarks>
internal sealed class FilterBank
{
    // The variance of the measurement that fixes the scale, over the square of its value.
    private const double RelativeScaleVariance = 1e-8;

    private readonly Camera _camera;
    private readonly MotionModel[] _models;
    private readonly MonoFilter[] _filters;
    private readonly MapLayout _layout = new();
    private readonly Workforce _workforce = new(Environment.ProcessorCount);
    private double[] _innovationCovarianceBuffer = [];
    private double _stepFrames;

    // It is null after any change of the means or the probabilities, until it is next asked for.
    private CombinedEstimate? _combined;

    /// <param name="camera">Turns pixels into angles.</param>
    /// <param name="models">Each gets one filter.</param>
    /// <param name="chain">Their probabilities.</param>
    /// <param name="initialSpeed">The standard deviation of the first velocities, in pixels a frame.</param>
    public FilterBank(Camera camera, MotionModel[] models, ModelChain chain, double initialSpeed)
    {
        _camera = camera;
        _models = models;
        _filters = Array.ConvertAll(models, _ => new MonoFilter(initialSpeed / camera.Fx));
        Chain = chain;
    }

    public ModelChain Chain { get; }

    public IReadOnlyList<MonoFilter> Filters => _filters;

    public CombinedEstimate Combined
    {
        get
        {
            _combined ??= new CombinedEstimate(_filters, Chain.Probabilities, MostProbableState());
            return _combined;
        }
    }

    /// <summary>The mean of the combined estimate.</summary>
    public MonoState State => Combined.Mean;

    public Pose WorldFromCamera => State.Motion.WorldFromCamera;

    /// <summary>
    /// Mixes the filters, and moves each on by its own model. <see cref="AddProcessNoise"/> must follow.
    /// </summary>
    public void Predict(double frames)
    {
        var reference = MostProbableState();
        Chain.Predict();
        if (_filters.Length > 1)
        {
            Mix(reference);
        }

        for (var i = 0; i < _filters.Length; i++)
        {
            _filters[i].Predict(frames, _models[i].Kind);
        }

        _stepFrames = frames;
        _combined = null;
    }

    /// <summary>Gives each filter the process noise of its own model.</summary>
    public void AddProcessNoise(double typicalInverseDepth)
    {
        for (var i = 0; i < _filters.Length; i++)
        {
            AddAcceleration(_filters[i], _models[i].Acceleration, typicalInverseDepth);
        }
    }

    /// <summary>Allows every model that moves a further acceleration, in pixels a frame².</summary>
    public void AddExtraProcessNoise(double acceleration, double typicalInverseDepth)
    {
        foreach (var filter in _filters)
        {
            AddAcceleration(filter, acceleration, typicalInverseDepth);
        }
    }

    /// <summary>Where a landmark should appear. The ellipse includes the pixel noise.</summary>
    public BankPrediction PredictPixel(MonoPoint point, double pixelNoise, double typicalInverseDepth)
    {
        var weights = Chain.Probabilities;
        var predictions = new PixelPrediction[_filters.Length];
        var meanU = 0.0;
        var meanV = 0.0;
        for (var i = 0; i < _filters.Length; i++)
        {
            predictions[i] = _filters[i].PredictPixel(point, _camera, typicalInverseDepth);
            meanU += weights[i] * predictions[i].Pixel.U;
            meanV += weights[i] * predictions[i].Pixel.V;
        }

        var covariance = new Matrix(2, 2);
        for (var i = 0; i < _filters.Length; i++)
        {
            var (pixel, jacobian, parallaxNoise) = predictions[i];
            var ownCovariance = _filters[i].Covariance.Project(jacobian);
            ownCovariance.Add(1, parallaxNoise);
            MixtureMoments.AddPart(covariance, weights[i], ownCovariance, [pixel.U - meanU, pixel.V - meanV]);
        }

        var pixelVariance = pixelNoise * pixelNoise;
        var ellipse = new SearchEllipse(
            new Pixel(meanU, meanV),
            Uu: covariance[0, 0] + pixelVariance,
            Uv: covariance[0, 1],
            Vv: covariance[1, 1] + pixelVariance
        );
        return new BankPrediction(predictions, ellipse);
    }

    /// <summary>Readies every filter for an update, and returns the mixture of their joint innovations.</summary>
    public JointInnovation PrepareUpdate(List<BankMatch> matches, double pixelNoise)
    {
        var rowCount = 2 * matches.Count;
        var innovations = new Matrix(_filters.Length, rowCount);
        var covariances = new Matrix[_filters.Length];
        _workforce.For(_filters.Length, PrepareFilter);

        var mean = MixtureMoments.SubtractMean(innovations, Chain.Probabilities);
        var covariance = Matrix.Over(ref _innovationCovarianceBuffer, rowCount, rowCount);
        covariance.Clear();
        for (var i = 0; i < _filters.Length; i++)
        {
            MixtureMoments.AddPart(covariance, Chain.Probabilities[i], covariances[i], innovations.Row(i));
        }

        return new JointInnovation(mean, covariance);

        void PrepareFilter(int i)
        {
            var measurements = matches.ConvertAll(match =>
                match.Prediction.ByFilter[i].Against(match.Measured, pixelNoise)
            );
            var innovation = _filters[i].PrepareUpdate(measurements);
            innovation.Values.CopyTo(innovations.Row(i));
            covariances[i] = innovation.Covariance;
        }
    }

    /// <summary>
    /// Updates every filter with the same matches, and weighs the models by how well they foresaw those. False where no
    /// filter could be updated.
    /// </summary>
    public bool TryUpdate(IReadOnlyList<bool> accepted)
    {
        var logLikelihoods = new double[_filters.Length];
        _workforce.For(_filters.Length, UpdateFilter);
        _combined = null;
        if (!logLikelihoods.Any(double.IsFinite))
        {
            return false;
        }

        Chain.Weigh(logLikelihoods);
        return true;

        void UpdateFilter(int i)
        {
            var isUpdated = _filters[i].TryUpdate(accepted);
            logLikelihoods[i] = isUpdated ? _filters[i].Covariance.LogLikelihood : double.NegativeInfinity;
        }
    }

    /// <summary>Adds landmarks along rays of the camera, at least one, with one anchor and the same prior.</summary>
    public List<MonoPoint> AddPoints(IReadOnlyList<Vector3d> rays, double pixelNoise, InverseDepthEstimate prior)
    {
        var worldFromCamera = WorldFromCamera.Rotation;
        var anchor = new AnchorPosition();
        _layout.Add(anchor);
        foreach (var filter in _filters)
        {
            filter.AddAnchor(anchor);
        }

        var angleNoise = pixelNoise / _camera.Fx;
        var points = new List<MonoPoint>(rays.Count);
        foreach (var ray in rays)
        {
            var point = new MonoPoint(anchor, worldFromCamera * AxesAlong(ray));
            _layout.Add(point);
            foreach (var filter in _filters)
            {
                filter.AddPoint(point, ray, angleNoise, prior);
            }

            points.Add(point);
        }

        _combined = null;
        return points;
    }

    /// <summary>Converts a landmark from inverse depth to world coordinates.</summary>
    public void MakeCartesian(MonoPoint point)
    {
        foreach (var filter in _filters)
        {
            filter.MakeCartesian(point);
        }

        point.DropAnchor();
        _combined = null;
    }

    /// <summary>Marginalises landmarks, and the anchors that no landmark needs any more.</summary>
    public void Remove(IEnumerable<MonoPoint> points)
    {
        if (_layout.Remove(points) is { } keptEntries)
        {
            _workforce.For(_filters.Length, i => _filters[i].Keep(keptEntries));
            _combined = null;
        }
    }

    /// <summary>
    /// Makes the unit of length exact, as that in which these landmarks' inverse depths have their present mean. Each
    /// filter takes that mean as a measurement with next to no noise.
    /// </summary>
    public void FixScale(IReadOnlyList<MonoPoint> points)
    {
        StateBlock[] inverseDepths = [.. points.Select(point => point.InverseDepthEntry)];
        var meanJacobian = SparseJacobian.Zero(rows: 1, inverseDepths);
        meanJacobian.Values.Row(0).Fill(1.0 / points.Count);

        var target = points.Average(State.InverseDepth);
        var variance = RelativeScaleVariance * target * target;
        foreach (var filter in _filters)
        {
            var innovation = target - points.Average(filter.State.InverseDepth);
            filter.PrepareUpdate([new LinearMeasurement(meanJacobian, [innovation], variance)]);
            filter.TryUpdate(accepted: [true]);
        }

        _combined = null;
    }

    /// <summary>A rotation whose z axis is a ray of the camera.</summary>
    private static Rotation AxesAlong(Vector3d ray)
    {
        var forward = ray.Normalized();
        var across = Vector3d.UnitY.Cross(ray).Normalized();
        return Rotation.FromMatrix(Matrix3d.FromColumns(across, forward.Cross(across), forward));
    }

    private MonoState MostProbableState()
    {
        var probabilities = Chain.Probabilities;
        var mostProbable = Array.IndexOf(probabilities, probabilities.Max());
        return _filters[mostProbable].State;
    }

    private void Mix(MonoState reference)
    {
        var covariances = Array.ConvertAll(_filters, filter => filter.Covariance);
        var offsets = CombinedEstimate.OffsetsFrom(reference, _filters);
        var mixedOffsets = JointCovariance.Mix(covariances, Chain.MixingWeights, offsets);
        for (var i = 0; i < _filters.Length; i++)
        {
            _filters[i].State = reference.Corrected(mixedOffsets.Row(i));
        }
    }

    /// <summary>
    /// Allows for the rotation, and the translation, that accelerate a typical point by so many pixels.
    /// </summary>
    private void AddAcceleration(MonoFilter filter, double acceleration, double typicalInverseDepth)
    {
        var angularJump = _stepFrames * acceleration / _camera.Fx;
        var linearJump = angularJump / typicalInverseDepth;
        filter.AddProcessNoise(linearJump, angularJump);
    }
}
