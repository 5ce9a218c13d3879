namespace VslamEval.Slam.Vision;

/// <summary>
/// The image work of a keyframe system: it detects features, follows them, searches for them and finds them in the
/// right image. It knows nothing of poses or maps.
/// </summary>
internal sealed class FeatureFinder
{
    // The radius of the templates for whole-pixel searches, which an alignment then refines.
    private const int SearchTemplateRadius = 5;

    // In (grey levels a pixel)².
    private const float MinCornerStrength = 2;

    // Each cell of the grid offers one corner.
    private const int MinCells = 300;
    private const int CellsPerFeature = 3;

    // In pixels. A new feature lies this much further inside the image than a tracked one must.
    private const int ExtraDetectionMargin = 4;

    // How far a match in the right image may lie from its epipolar curve, in pixels.
    private const double MaxEpipolarError = 1.5;

    private readonly ViewField _field;
    private readonly int _radius;
    private readonly SmoothImage _right;
    private readonly SmoothImage _keyframe;
    private readonly AffineAligner _sharedAligner;
    private readonly CornerDetector _detector;
    private readonly ImageGrid _cells;
    private readonly EpipolarMatcher _epipolarMatcher;
    private readonly Template _template = new(SearchTemplateRadius);
    private readonly CostMap _costs = new();
    private ImagePyramid _current;
    private ImagePyramid _previous;

    /// <param name="field">What the camera sees.</param>
    /// <param name="radius">The radius of the patches that are aligned.</param>
    /// <param name="features">How many features an image should have.</param>
    public FeatureFinder(ViewField field, int radius, int features)
    {
        var camera = field.Camera;
        _field = field;
        _radius = radius;
        _current = new ImagePyramid(camera.Width, camera.Height);
        _previous = new ImagePyramid(camera.Width, camera.Height);
        _right = new SmoothImage(camera.Width, camera.Height);
        _keyframe = new SmoothImage(camera.Width, camera.Height);
        _sharedAligner = new AffineAligner(radius);
        _detector = new CornerDetector(CornerDetector.RadiusForTemplate(radius), MinCornerStrength);
        _cells = new ImageGrid(camera, Math.Max(MinCells, CellsPerFeature * features));
        _epipolarMatcher = new EpipolarMatcher(field, _right, SearchTemplateRadius, subpixel: true);
    }

    /// <summary>How far inside the image a feature must lie to be measured, in pixels.</summary>
    public int Margin => _radius + 1;

    /// <inheritdoc cref="ImagePyramid.ShiftFrom"/>
    public Pixel? ImageShift => _current.ShiftFrom(_previous);

    private Camera Camera => _field.Camera;

    /// <summary>Starts work on a frame.</summary>
    public void Load(Frame frame)
    {
        _current.Load(frame.Left.Pixels);
        if (Camera.IsStereo && frame.Right is { } right)
        {
            _right.Load(right.Pixels);
        }
    }

    /// <summary>Ends work on this frame, and makes it the one from which features are followed.</summary>
    public void FinishFrame(bool isKeyframe)
    {
        if (isKeyframe)
        {
            _current.Image.Pixels.CopyTo(_keyframe.Pixels, 0);
        }

        (_current, _previous) = (_previous, _current);
    }

    /// <summary>Cuts a feature's patch from the left image, at the size that an aligner needs.</summary>
    public Patch PatchAt(Pixel pixel) => new(_current.Image, pixel, _radius + 1);

    /// <summary>A new aligner for one feature, which its track keeps from frame to frame.</summary>
    public AffineAligner AlignerOf(Patch patch) => new AffineAligner(_radius).Load(patch);

    /// <summary>Finds a feature within a pixel or two of where it is expected.</summary>
    public FeatureObservation? Align(AffineAligner aligner, FeatureObservation expected) =>
        aligner.Align(_current.Image, expected);

    /// <summary>
    /// Follows a feature from where it was in the kept frame. The optical flow gives only the start, and the first
    /// patch decides the result, so errors do not add up along a track.
    /// </summary>
    public FeatureObservation? Follow(AffineAligner aligner, Pixel from, FeatureObservation expected)
    {
        var start = OpticalFlow.Follow(_previous, _current, from, expected.Pixel);
        return Align(aligner, expected with { Pixel = start });
    }

    /// <summary>
    /// The best match within <paramref name="reach"/> pixels of where a feature is expected, in this frame or in the
    /// last keyframe.
    /// </summary>
    public FeatureObservation? Search(Patch patch, FeatureObservation expected, double reach, bool inKeyframe = false)
    {
        if (!_template.TryDraw(Appearance.Affine(patch, expected.Warp)))
        {
            return null;
        }

        var image = inKeyframe ? _keyframe : _current.Image;
        _costs.Compute(image, _template, Window.Around(expected.Pixel.U, expected.Pixel.V, reach, reach));
        if (_costs.Best() is not { Cost: < CostMap.MaxMatchCost } best)
        {
            return null;
        }

        _sharedAligner.Load(patch);
        return _sharedAligner.Align(image, expected with { Pixel = best.Pixel });
    }

    /// <summary>
    /// Adds the feature's column in the right image, where it is found near that of an inverse depth. The template is
    /// the present left view, which has the same blur and size.
    /// </summary>
    public FeatureObservation WithRight(FeatureObservation observation, double inverseDepth)
    {
        if (!Camera.IsStereo)
        {
            return observation;
        }

        var ray = Camera.Unproject(observation.Pixel);
        if (_field.Right(ray, inverseDepth, Margin) is not { } expected)
        {
            return observation;
        }

        var rightFromLeft = _field.WarpBetween(Camera.LeftFromRight.Inverse(), ray, inverseDepth);
        _sharedAligner.Load(PatchAt(observation.Pixel), alongRow: true);
        if (_sharedAligner.Align(_right, new FeatureObservation(expected, rightFromLeft)) is not { } found)
        {
            return observation;
        }

        var isOnEpipolarCurve = Math.Abs(found.Pixel.V - expected.V) < MaxEpipolarError;
        return isOnEpipolarCurve ? observation with { URight = found.Pixel.U } : observation;
    }

    /// <summary>
    /// Adds the feature's column in the right image, where it is found on its whole epipolar curve. With
    /// <paramref name="unique"/>, a rival match on that curve refuses it.
    /// </summary>
    public FeatureObservation WithRight(FeatureObservation observation, bool unique)
    {
        if (!Camera.IsStereo)
        {
            return observation;
        }

        var pixel = observation.Pixel;
        if (_epipolarMatcher.FindDisparity(PatchAt(pixel), pixel, unique) is not { } disparity)
        {
            return observation;
        }

        var inverseDepth = _field.InverseDepthAt(Camera.Unproject(pixel), pixel.U - disparity);
        return WithRight(observation, inverseDepth);
    }

    /// <summary>
    /// New corners, first where the image has the fewest features. A stereo camera must find them in both images.
    /// Each is added to <paramref name="taken"/> as it is returned, so the caller may stop once it has enough.
    /// </summary>
    public IEnumerable<FeatureObservation> Detect(List<Pixel> taken)
    {
        var corners = _detector.BestOfEmptyCells(_current.Image, _cells, taken, Margin + ExtraDetectionMargin);
        foreach (var corner in Quadtree.Spread(Camera, taken, corners, corner => corner.Pixel))
        {
            var pixel = corner.Pixel;
            if (!Spacing.IsClear(pixel, taken, _radius) || !_field.HasRay(pixel))
            {
                continue;
            }

            var observation = WithRight(new FeatureObservation(pixel, Warp.Identity), unique: true);
            if (observation.IsStereo == Camera.IsStereo)
            {
                taken.Add(pixel);
                yield return observation;
            }
        }
    }
}
