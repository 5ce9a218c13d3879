namespace VslamEval.Slam;

/// <summary>A landmark as it is expected in this frame.</summary>
internal readonly record struct MonoCandidate(MonoFeature Feature, Sight Expected);

/// <summary>Map management for a whole bank: which landmarks to look for, to add, to convert and to give up.</summary>
internal sealed class MonoMap(Camera camera, MonoEkfOptions options, FilterBank bank)
{
    // The two-sided 95% quantile of the normal distribution.
    private const double Interval = 1.96;

    // Civera's threshold on the linearity index.
    private const double MaxLinearity = 0.1;

    private readonly List<MonoFeature> _features = [];
    private readonly ViewField _field = new(camera);
    private readonly CornerGrid _grid = new(camera, options.Features, options.TemplateRadius);
    private bool _hasScale;

    public IReadOnlyList<MonoFeature> Features => _features;

    /// <summary>The typical inverse distance of what is in view: 1 by definition, until depths are known.</summary>
    public double InverseDepth { get; private set; } = 1;

    private int Margin => options.TemplateRadius + 2;

    /// <summary>Whether the 95% interval of its depth leaves out infinity.</summary>
    public bool IsBounded(MonoFeature feature) =>
        feature.Slot.Anchor is null
        || (bank.InverseDepth(feature.Slot) is var (mean, deviation) && mean > Interval * deviation);

    /// <summary>Spread over the image, the oldest first: finding them again is what closes a loop.</summary>
    public List<MonoCandidate> Candidates()
    {
        var visible = _features.SelectMany(feature =>
            feature.Predict(_field, bank.State, Margin) is { } sight
                ? [new MonoCandidate(feature, sight)]
                : (MonoCandidate[])[]
        );
        return [.. _grid.Spread(visible.ToList(), candidate => candidate.Expected.Pixel).Take(options.Features)];
    }

    /// <summary>Corners in the cells that have no working landmark, once a good part of the view has none.</summary>
    public List<Pixel> Detect(SmoothImage image, IReadOnlyList<MonoCandidate> searched)
    {
        var working = searched
            .Where(candidate => candidate.Feature.MissesInARow < 2)
            .Select(candidate => candidate.Expected.Pixel)
            .ToList();
        var found =
            working.Count > 0.8 * options.Features
                ? []
                : _grid.Pick(
                    image,
                    Margin + 4,
                    working,
                    searched.Select(candidate => candidate.Expected.Pixel),
                    options.Features - working.Count,
                    pixel => HasRay(pixel) ? pixel : (Pixel?)null
                );
        return found.Count >= 3 || working.Count < 12 ? found : [];
    }

    public bool HasRay(Pixel pixel) => _field.HasRay(pixel);

    /// <summary>A new landmark's inverse depth is the typical one, give or take as much, so that infinity is well inside its interval.</summary>
    public void Add(IReadOnlyList<Feature> features, SmoothImage image, double noise)
    {
        if (features.Count > 0)
        {
            var (worldFromCamera, radius) = (bank.WorldFromCamera, options.TemplateRadius);
            var rays = features.Select(feature => camera.Unproject(feature.Pixel).Normalized()).ToList();
            _features.AddRange(
                bank.Add(rays, noise, InverseDepth, InverseDepth)
                    .Select(
                        (slot, i) =>
                            new MonoFeature(
                                features[i].Id,
                                slot,
                                worldFromCamera,
                                rays[i],
                                new(image, features[i].Pixel, 5 * radius / 2 + 2),
                                new AffineAligner(radius).Load(new(image, features[i].Pixel, radius + 1))
                            )
                    )
            );
        }
    }

    /// <summary>Follows an update with these landmarks: settles the scale, and converts those that are linear enough.</summary>
    public void Refine(IReadOnlyList<MonoFeature> measured)
    {
        var known = measured.Where(IsBounded).Select(feature => feature.Slot).ToList();
        if (!_hasScale && known.Count >= Math.Max(5, 0.7 * measured.Count))
        {
            // Images say nothing of the scale. Left open, it would follow the priors of later landmarks, and no depth would ever look certain.
            bank.FixScale(known);
            _hasScale = true;
        }

        if (_hasScale && known.Count >= 5)
        {
            var inverses = known
                .Select(slot =>
                    bank.State.Seen(slot, bank.WorldFromCamera) is var (point, weight) ? weight / point.Length : 0
                )
                .Order()
                .ToList();
            InverseDepth += (inverses[inverses.Count / 2] - InverseDepth) / 10;
            known
                .Where(slot => slot.Anchor is not null && Linearity(slot) < MaxLinearity)
                .ToList()
                .ForEach(bank.MakeCartesian);
        }
    }

    /// <summary>Drops the unreliable and those beyond infinity, and then what has been out of view longest until the map fits. Returns what went.</summary>
    public List<MonoFeature> Prune()
    {
        var doomed = _features.FindAll(feature =>
            feature.IsUnreliable
            || (
                feature.Slot.Anchor is not null
                && bank.InverseDepth(feature.Slot) is var (mean, deviation)
                && mean < -3 * deviation
            )
        );
        var excess = _features.Count - doomed.Count - Math.Max(options.MaxLandmarks, options.Features);

        // A long record is worth keeping, for a loop to close on.
        doomed.AddRange([
            .. _features
                .Except(doomed)
                .Where(feature => feature.FramesUnseen > 0)
                .OrderBy(feature => (feature.Matches + 1.0) / (feature.Misses + 10) / Math.Sqrt(feature.FramesUnseen))
                .Take(excess),
        ]);
        bank.Remove(doomed.Select(feature => feature.Slot).ToHashSet());
        _features.RemoveAll(doomed.Contains);
        return doomed;
    }

    /// <summary>
    /// Civera's index 4 σ |cos α| / d, for a depth deviation σ, a parallax α and a distance d from the camera:
    /// how much the slope of the measurement changes over the 95% interval of a Cartesian point.
    /// </summary>
    private double Linearity(PointSlot slot)
    {
        var ((mean, deviation), sight) = (
            bank.InverseDepth(slot),
            bank.State.Position(slot).Position - bank.State.Centre
        );
        var cosine = Math.Abs(sight.Normalized().Dot(bank.State.Ray(slot).Normalized()));

        // Every filter converts its own estimate, so each must be near the mean.
        return bank.Filters.All(filter => Math.Abs(filter.State[slot].Z - mean) < mean / 4) && deviation < mean / 8
            ? 4 * deviation / (mean * mean) * cosine / sight.Length
            : double.PositiveInfinity;
    }
}
