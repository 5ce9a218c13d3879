using VslamEval.Slam.Vision;

namespace VslamEval.Slam.EkfSlam;

/// <summary>
/// The map management that the stereo and the monocular systems share: which landmarks to search for, where to add new
/// ones, and which to give up. A derived type ties the landmarks to its filter.
/// </summary>
internal abstract class LandmarkMap<TLandmark>
    where TLandmark : TrackedLandmark
{
    // New features are only detected while at most this share of the wanted candidates works.
    private const double MaxWorkingShareToDetect = 0.8;

    // With fewer working landmarks in view, even a few new features are worth their anchor.
    private const int ScarceWorkingCount = 12;

    // The oldest come first.
    private readonly List<TLandmark> _landmarks = [];
    private readonly CornerGrid _grid;

    protected LandmarkMap(ViewField field, MapPolicy policy)
    {
        Field = field;
        Policy = policy;
        _grid = new CornerGrid(field.Camera, policy.MaxCandidates, policy.TemplateRadius);
    }

    public int Count => _landmarks.Count;

    protected IReadOnlyList<TLandmark> Landmarks => _landmarks;

    protected ViewField Field { get; }

    protected MapPolicy Policy { get; }

    /// <summary>
    /// The landmarks to search for, spread over the image. The oldest come first, since finding them again is what
    /// closes a loop.
    /// </summary>
    public List<Candidate<TLandmark>> SelectCandidates(Func<TLandmark, bool> canMeasure)
    {
        var inView = new List<Candidate<TLandmark>>();
        foreach (var landmark in _landmarks)
        {
            if (canMeasure(landmark) && PredictPixel(landmark) is { } pixel)
            {
                inView.Add(new Candidate<TLandmark>(landmark, pixel));
            }
        }

        var spread = _grid.Spread(inView, candidate => candidate.Predicted);
        return [.. spread.Take(Policy.MaxCandidates)];
    }

    /// <inheritdoc cref="TrackedLandmark.CountFrame"/>
    public void CountFrame()
    {
        foreach (var landmark in _landmarks)
        {
            landmark.CountFrame();
        }
    }

    /// <summary>
    /// Removes the landmarks that are unreliable or impossible, and then those out of view until the map fits. Returns
    /// what went.
    /// </summary>
    public List<TLandmark> Prune()
    {
        var removed = _landmarks.FindAll(landmark => landmark.IsUnreliable || IsImpossible(landmark));
        _landmarks.RemoveAll(removed.Contains);

        var capacity = Math.Max(Policy.MaxLandmarks, Policy.MaxCandidates);
        var excess = _landmarks.Count - capacity;
        if (excess > 0)
        {
            var outOfView = _landmarks.Where(landmark => landmark.FramesUnseen > 0);
            removed.AddRange(LeastValuableFirst(outOfView).Take(excess));
            _landmarks.RemoveAll(removed.Contains);
        }

        Marginalise(removed);
        return removed;
    }

    /// <summary>Logs the landmarks that have changed.</summary>
    public void LogLandmarks(LogWriter log)
    {
        foreach (var landmark in _landmarks)
        {
            LogLandmark(landmark, log);
        }
    }

    /// <summary>
    /// Where a landmark should be in the left image. Null out of view, or where it would look too different.
    /// </summary>
    protected abstract Pixel? PredictPixel(TLandmark landmark);

    /// <summary>Whether the filter's estimate of a landmark is one that no real point could have.</summary>
    protected virtual bool IsImpossible(TLandmark landmark) => false;

    /// <summary>Orders landmarks that are out of view by which a full map gives up first.</summary>
    protected abstract IEnumerable<TLandmark> LeastValuableFirst(IEnumerable<TLandmark> outOfView);

    /// <summary>Takes landmarks out of the filter. It is called in each tracked frame, also with none.</summary>
    protected abstract void Marginalise(List<TLandmark> landmarks);

    protected abstract void LogLandmark(TLandmark landmark, LogWriter log);

    /// <summary>Takes on a landmark that the filter has just been given.</summary>
    protected void Add(TLandmark landmark) => _landmarks.Add(landmark);

    /// <summary>
    /// New features in the cells that have no working landmark, once a good part of the view has none.
    /// </summary>
    /// <param name="image">The left image.</param>
    /// <param name="searched">This frame's candidates.</param>
    /// <param name="tryCreate">Makes a feature of a corner, or refuses it with null.</param>
    protected List<TFeature> DetectFeatures<TFeature>(
        SmoothImage image,
        List<Candidate<TLandmark>> searched,
        Func<Pixel, TFeature?> tryCreate
    )
        where TFeature : struct
    {
        var working = searched.FindAll(candidate => candidate.Landmark.IsWorking);
        if (working.Count > MaxWorkingShareToDetect * Policy.MaxCandidates)
        {
            return [];
        }

        var features = _grid.Pick(
            image,
            Policy.DetectionMargin,
            working: working.Select(candidate => candidate.Predicted),
            taken: searched.Select(candidate => candidate.Predicted),
            count: Policy.MaxCandidates - working.Count,
            tryCreate
        );
        var isWorthAnAnchor = features.Count >= Policy.MinNewFeatures || working.Count < ScarceWorkingCount;
        return isWorthAnAnchor ? features : [];
    }
}
