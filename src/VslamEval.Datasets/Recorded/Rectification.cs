namespace VslamEval.Datasets.Recorded;

// The two cameras of a sequence share one calibration and one orientation, and the right one lies on the left one's x
// axis. A recorded pair seldom does. But turning a camera about its centre, or changing its lens, only moves rays to
// other pixels, whatever their depth. So each recorded camera can be replaced by a virtual one at the same centre.
//
// Orientation. Let (R, t) be the pose of the right camera in the left one's frame. In that frame, the virtual cameras
// have the axes
//
//     x = t / |t|,    y = (m × x) / |m × x|,    z = x × y,
//
// where m = e_z + R e_z is the mean direction of the two optical axes. So x runs along the baseline, whose length is
// |t|, and z is as near to m as a direction perpendicular to x can be.
//
// Intrinsics. The virtual cameras are pinholes of the left image's size, with square pixels and the principal point in
// the middle. That leaves the focal length f. The virtual pixel p shows what the recorded camera i has at
//
//     source_i(p) = project_i(R_body←i⁻¹ R_body←virtual unproject_f(p)).
//
// A shorter f gives a wider view, until source_i leaves one of the recorded images. That happens first at the border of
// the virtual image, so bisection on f, with samples of the border, finds the widest view without an empty pixel.

/// <summary>Finds the one calibration that stands for a recording's cameras in a sequence.</summary>
internal sealed class Rectification
{
    /// <summary>A pair that is aligned to a hundredth of a pixel stays as it is. No calibration knows better.</summary>
    private const double NegligiblePixels = 0.01;

    // The ends of the search for the focal length, as multiples of the left camera's.
    private const double NarrowestViewFactor = 4;
    private const double WidestViewFactor = 0.5;

    private const int BisectionSteps = 40;
    private const int IntervalsPerBorderSide = 32;

    /// <summary>
    /// Bilinear interpolation reaches the centres of the outermost pixels, half a pixel inside the edge.
    /// </summary>
    private const double InterpolationMargin = 0.5;

    private readonly RecordedCamera[] _recorded;

    public Rectification(RecordedCamera[] recorded)
    {
        _recorded = recorded;
        var left = recorded[0];
        Camera = left.Calibration;
        BodyFromRectified = left.BodyFromCamera;
        if (recorded.Length == 1)
        {
            return;
        }

        var right = recorded[1];
        var leftFromRight = left.BodyFromCamera.Inverse() * right.BodyFromCamera;
        RequireToTheRight(leftFromRight.Translation);
        Camera = left.Calibration with { Baseline = leftFromRight.Translation.Length };

        var misalignmentInPixels = MisalignmentAngle(leftFromRight) * Camera.Fx;
        if (left.Calibration == right.Calibration && misalignmentInPixels < NegligiblePixels)
        {
            return;
        }

        NeedsResampling = true;
        BodyFromRectified = left.BodyFromCamera * new Pose(LeftFromRectified(leftFromRight), default);
        Camera = WidestFilledPinhole(Camera);
    }

    /// <summary>The sequence's calibration.</summary>
    public Camera Camera { get; }

    /// <summary>Where the sequence's left camera sits on the body.</summary>
    public Pose BodyFromRectified { get; }

    /// <summary>Whether the sequence's pixels are other than the recorded ones.</summary>
    public bool NeedsResampling { get; }

    /// <summary>For each pixel of a rectified image, by rows, where it lies in the recorded camera's image.</summary>
    public Pixel[] SourceMap(RecordedCamera recorded)
    {
        var sources = new Pixel[Camera.Width * Camera.Height];
        for (var v = 0; v < Camera.Height; v++)
        {
            for (var u = 0; u < Camera.Width; u++)
            {
                var ray = RayInRecorded(recorded, Camera, new Pixel(u, v));
                sources[v * Camera.Width + u] = recorded.Calibration.Project(ray);
            }
        }

        return sources;
    }

    /// <summary>The baseline must lie within 60 degrees of the left camera's x axis.</summary>
    private static void RequireToTheRight(Vector3d baseline)
    {
        var pointsRight = baseline.X > baseline.Length / 2;
        if (!pointsRight)
        {
            throw new InputException(
                "the second camera does not lie to the right of the first. "
                    + "Check the calibration, or import the first alone with --mono."
            );
        }
    }

    /// <summary>The larger of two small angles: between the cameras, and between the baseline and the x axis.</summary>
    private static double MisalignmentAngle(Pose leftFromRight)
    {
        var baseline = leftFromRight.Translation;
        var baselineSlope = double.Hypot(baseline.Y, baseline.Z) / baseline.X;
        return Math.Max(leftFromRight.Rotation.Angle, baselineSlope);
    }

    private static Rotation LeftFromRectified(Pose leftFromRight)
    {
        var meanOpticalAxis = Vector3d.UnitZ + leftFromRight.Rotation * Vector3d.UnitZ;
        var right = leftFromRight.Translation.Normalized();
        var down = meanOpticalAxis.Cross(right).Normalized();
        var forward = right.Cross(down);
        return Rotation.FromMatrix(Matrix3d.FromColumns(right, down, forward));
    }

    private static Camera CentredPinhole(Camera camera, double focalLength) =>
        camera with
        {
            Fx = focalLength,
            Fy = focalLength,
            Cx = (camera.Width - 1) / 2.0,
            Cy = (camera.Height - 1) / 2.0,
            Distortion = null,
        };

    private static IEnumerable<Pixel> BorderSamples(Camera camera)
    {
        var lastColumn = camera.Width - 1;
        var lastRow = camera.Height - 1;
        for (var i = 0; i <= IntervalsPerBorderSide; i++)
        {
            var share = (double)i / IntervalsPerBorderSide;
            yield return new Pixel(share * lastColumn, 0);
            yield return new Pixel(share * lastColumn, lastRow);
            yield return new Pixel(0, share * lastRow);
            yield return new Pixel(lastColumn, share * lastRow);
        }
    }

    private Camera WidestFilledPinhole(Camera left)
    {
        var filledFocalLength = NarrowestViewFactor * left.Fx;
        var tooShortFocalLength = WidestViewFactor * left.Fx;
        for (var step = 0; step < BisectionSteps; step++)
        {
            var focalLength = (filledFocalLength + tooShortFocalLength) / 2;
            var candidate = CentredPinhole(left, focalLength);
            if (_recorded.All(recorded => Fills(recorded, candidate)))
            {
                filledFocalLength = focalLength;
            }
            else
            {
                tooShortFocalLength = focalLength;
            }
        }

        return CentredPinhole(left, filledFocalLength);
    }

    /// <summary>Whether the recorded camera sees all that the rectified one does.</summary>
    private bool Fills(RecordedCamera recorded, Camera rectified)
    {
        var lens = recorded.Calibration;
        var rays = BorderSamples(rectified).Select(pixel => RayInRecorded(recorded, rectified, pixel));

        // Beyond where the lens's polynomial turns back, a ray falls on the image again, at a pixel that shows another.
        return rays.All(ray => lens.FoldBefore(ray) is null && lens.Contains(lens.Project(ray), InterpolationMargin));
    }

    private Vector3d RayInRecorded(RecordedCamera recorded, Camera rectified, Pixel pixel)
    {
        var rayInBody = BodyFromRectified.Rotation * rectified.Unproject(pixel);
        return recorded.BodyFromCamera.Rotation.Inverse() * rayInBody;
    }
}
