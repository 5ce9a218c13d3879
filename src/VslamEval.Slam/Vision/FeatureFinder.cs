namespace VslamEval.Slam;

/// <summary>All that a keyframe system asks of its images. It knows nothing of poses or maps.</summary>
internal sealed class FeatureFinder
{
    private const int SearchRadius = 5;

    private readonly ViewField _field;
    private readonly int _radius;
    private readonly SmoothImage _right;
    private readonly SmoothImage _keyframe;
    private readonly AffineAligner _scratch;
    private readonly CornerDetector _corners;
    private readonly ImageGrid _cells;
    private readonly StereoMatcher _matcher;
    private readonly Template _template = new(SearchRadius);
    private readonly CostMap _costs = new();
    private ImagePyramid _now;
    private ImagePyramid _before;

    public FeatureFinder(ViewField field, int radius, int features)
    {
        var camera = field.Camera;
        (_field, _radius, _scratch, _corners) = (
            field,
            radius,
            new(radius),
            new(Math.Max(2, radius - 2), minStrength: 2)
        );
        (_now, _before, _right, _keyframe) = (
            new(camera.Width, camera.Height),
            new(camera.Width, camera.Height),
            new(camera.Width, camera.Height),
            new(camera.Width, camera.Height)
        );
        (_cells, _matcher) = (
            new(camera, Math.Max(300, 3 * features)),
            new(field, _now.Image, _right, SearchRadius, subpixel: true)
        );
    }

    /// <summary>How far inside the image a feature must lie to be measured.</summary>
    public int Margin => _radius + 1;

    /// <inheritdoc cref="ImagePyramid.ShiftFrom"/>
    public Pixel? Shift => _now.ShiftFrom(_before);

    public void Load(Frame frame)
    {
        _now.Load(frame.Left.Pixels);
        if (_field.Camera.IsStereo && frame.Right is { } right)
        {
            _right.Load(right.Pixels);
        }
    }

    /// <summary>Ends work on this frame, and makes it the one from which features are followed.</summary>
    public void Keep(bool isKeyframe)
    {
        if (isKeyframe)
        {
            _now.Image.Pixels.CopyTo(_keyframe.Pixels, 0);
        }

        (_now, _before) = (_before, _now);
    }

    public Patch PatchAt(Pixel pixel) => new(_now.Image, pixel, _radius + 1);

    public AffineAligner AlignerOf(Patch patch) => new AffineAligner(_radius).Load(patch);

    /// <summary>Within a pixel or two of where it is expected.</summary>
    public Sight? Align(AffineAligner aligner, Sight expected) => aligner.Align(_now.Image, expected);

    /// <summary>From where it was in the kept frame. Only the first patch decides the result, so errors do not add up along a track.</summary>
    public Sight? Follow(AffineAligner aligner, Pixel from, Sight expected) =>
        Align(aligner, expected with { Pixel = OpticalFlow.Follow(_before, _now, from, expected.Pixel) });

    /// <summary>The best likeness within reach of where it is expected, in this frame or the last keyframe.</summary>
    public Sight? Search(Patch patch, Sight expected, double reach, bool inKeyframe = false)
    {
        var image = inKeyframe ? _keyframe : _now.Image;
        var drawn = _template.Draw(Appearance.Affine(patch, expected.Warp));
        _costs.Compute(image, _template, Window.Around(expected.Pixel.U, expected.Pixel.V, reach, reach));
        return drawn && _costs.Best() is (var at, < StereoMatcher.MaxCost)
            ? _scratch.Load(patch).Align(image, expected with { Pixel = at })
            : null;
    }

    /// <summary>Adds the right image's column, near that of an inverse depth. The template is the present left view, which has the same blur and size.</summary>
    public Sight WithRight(Sight sight, double inverseDepth)
    {
        var ray = _field.Camera.Unproject(sight.Pixel);
        return
            _field.Camera.IsStereo
            && _field.Right(ray, inverseDepth, Margin) is { } expected
            && _scratch
                .Load(PatchAt(sight.Pixel), alongRow: true)
                .Align(
                    _right,
                    new(expected, _field.WarpBetween(_field.Camera.LeftFromRight.Inverse(), ray, inverseDepth))
                )
                is { Pixel: var found }
            && Math.Abs(found.V - expected.V) < 1.5
            ? sight with
            {
                URight = found.U,
            }
            : sight;
    }

    /// <summary>The same from its whole epipolar line.</summary>
    public Sight WithRight(Sight sight, bool unique) =>
        _field.Camera.IsStereo
        && _matcher.FindDisparity(PatchAt(sight.Pixel), sight.Pixel, _field.Camera.Width / 4.0, unique) is { } disparity
            ? WithRight(sight, _field.InverseDepthAt(_field.Camera.Unproject(sight.Pixel), sight.Pixel.U - disparity))
            : sight;

    /// <summary>New corners, where the image has the fewest features first. A stereo camera must find them in both eyes.</summary>
    public IEnumerable<Sight> Detect(List<Pixel> taken)
    {
        var occupied = taken.Select(_cells.CellOf).ToHashSet();
        var corners = Enumerable
            .Range(0, _cells.Count)
            .Where(cell => !occupied.Contains(cell))
            .Select(cell => _corners.Best(_now.Image, _cells[cell].Inside(_now.Image, Margin + 4)))
            .OfType<(Pixel Pixel, float Strength)>()
            .OrderByDescending(corner => corner.Strength)
            .ToList();
        foreach (var (pixel, _) in Quadtree.Spread(_field.Camera, taken, corners, corner => corner.Pixel))
        {
            if (
                taken.TrueForAll(other =>
                    Math.Abs(other.U - pixel.U) > _radius || Math.Abs(other.V - pixel.V) > _radius
                )
                && _field.HasRay(pixel)
                && WithRight(new(pixel, Warp.Identity), unique: true) is var sight
                && sight.IsStereo == _field.Camera.IsStereo
            )
            {
                taken.Add(pixel);
                yield return sight;
            }
        }
    }
}
