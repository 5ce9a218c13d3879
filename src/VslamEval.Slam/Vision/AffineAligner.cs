using System.Numerics;
using System.Runtime.CompilerServices;
using VslamEval.Numerics.Dense;

namespace VslamEval.Slam.Vision;

/// <summary>
/// Finds where a patch lies in an image, and how it is warped, by Baker and Matthews's inverse compositional steps.
/// </summary>
/// <remarks>
/// <para>
/// Let T be the patch and I the image sampled through the present warp, both with mean 0 and length 1. A step asks
/// which small warp of the patch, (x, y) to (x + p₀ + p₂x + p₃y, y + p₁ + p₄x + p₅y), would make it look like I. To
/// first order that warp adds J p to T, where the columns of J are the six steepest-descent images
/// Tx, Ty, x Tx, y Tx, x Ty and y Ty. Least squares gives JᵀJ p = Jᵀ(I - T), and the present warp is then composed
/// with the inverse of the small one. J depends on the patch alone, so JᵀJ is factorised once.
/// </para>
/// <para>
/// Each column of J is made orthogonal to T and to a constant, which takes contrast and brightness out of the fit and
/// leaves JᵀI on the right. A diagonal prior K holds the four shape parameters near the expected warp. With s the sum
/// of the steps so far, each step solves (JᵀJ + K) p = JᵀI - K s.
/// </para>
/// </remarks>
internal sealed class AffineAligner
{
    /// <summary>Beyond this stretch, one view has detail that the other lacks.</summary>
    public const float MaxStrain = 2;

    private const float MinCorrelation = 0.85f;

    // The parameters are the shift, then the shape's row for u, and then its row for v.
    private const int ParameterCount = 6;
    private const int FirstShapeParameter = 2;
    private const int FirstVerticalShapeParameter = 4;

    // How hard a warp is held to the expected one, against the weight that the patch itself gives it.
    private const double WarpStiffness = 2;
    private const double LockedStiffness = 100;

    // The fit has converged when the square of a step's shift, in pixels², is under the tolerance.
    private const int MaxIterations = 15;
    private const int StrictIterations = 8;
    private const double StrictTolerance = 2e-4;
    private const double LateTolerance = 4e-3;

    // In pixels. It keeps rounded sample positions inside the image.
    private const double BorderSlack = 0.01;

    private readonly int _radius;
    private readonly int _side;
    private readonly int _paddedLength;

    // T and then the six columns of J, each padded with zeros to whole vectors.
    private readonly float[] _images;
    private readonly double[] _stiffness = new double[ParameterCount];
    private readonly Matrix _hessianFactor = new(ParameterCount, ParameterCount);
    private bool _canAlign;

    // From the middle pixel to the feature. The patch is never resampled, which would blur it.
    private Pixel _featureOffset;

    public AffineAligner(int radius)
    {
        _radius = radius;
        _side = 2 * radius + 1;
        _paddedLength = (_side * _side / Vector<float>.Count + 1) * Vector<float>.Count;
        _images = new float[(1 + ParameterCount) * _paddedLength];
    }

    private Span<float> Reference => _images.AsSpan(0, _paddedLength);

    /// <summary>Takes the patch to look for, and returns this aligner.</summary>
    /// <param name="patch">Its radius is one more than the aligner's, to leave room for the gradients.</param>
    /// <param name="alongRow">Whether the warp leaves rows as they are, as it does within a stereo pair.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public AffineAligner Load(Patch patch, bool alongRow = false)
    {
        LoadImages(patch.Pixels);
        var centre = patch.Centre;
        _featureOffset = new Pixel(centre.U - Math.Round(centre.U), centre.V - Math.Round(centre.V));

        var length = PaddedVectors.SubtractMean(Reference, _side * _side);
        var scale = 1 / length;
        var hasContrast = scale < 1;
        if (!hasContrast)
        {
            // A flat patch's infinite scale would leave NaN in the padding, for every later patch.
            _canAlign = false;
            return this;
        }

        PaddedVectors.Combine(Reference, scale, Reference, otherWeight: 0);
        BuildHessian(scale);
        AddShapePrior(alongRow);
        _canAlign = Kernels.Best.TryCholesky(_hessianFactor);
        return this;
    }

    /// <summary>
    /// The best fit near the expected one. It is null where the fit leaves the image, does not converge, or does not
    /// resemble the patch.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public FeatureObservation? Align(SmoothImage image, FeatureObservation expected)
    {
        if (!_canAlign)
        {
            return null;
        }

        Span<float> sampled = stackalloc float[_paddedLength];
        Span<double> step = stackalloc double[ParameterCount];
        Span<double> stepSum = stackalloc double[ParameterCount];
        var warp = expected.Warp;
        var middle = warp.Moved(expected.Pixel, -_featureOffset.U, -_featureOffset.V);
        for (var iteration = 0; iteration < MaxIterations; iteration++)
        {
            if (!TrySample(image, middle, warp, sampled))
            {
                return null;
            }

            var length = PaddedVectors.SubtractMean(sampled, _side * _side);
            var hasContrast = length > 1;
            if (!hasContrast)
            {
                return null;
            }

            SolveStep(sampled, length, stepSum, step);
            Kernels.Best.AddScaled(stepSum, 1, step);
            warp *= ShapeOf(step).Inverse();
            middle = warp.Moved(middle, -step[0], -step[1]);

            var tolerance = iteration < StrictIterations ? StrictTolerance : LateTolerance;
            if (step[0] * step[0] + step[1] * step[1] < tolerance)
            {
                var isAlike = PaddedVectors.Dot(Reference, sampled) > MinCorrelation * length;
                var feature = warp.Moved(middle, _featureOffset.U, _featureOffset.V);
                return isAlike && warp.Strain < MaxStrain ? new FeatureObservation(feature, warp) : null;
            }
        }

        return null;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Warp ShapeOf(ReadOnlySpan<double> step) =>
        new(1 + (float)step[2], (float)step[3], (float)step[4], 1 + (float)step[5]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<float> SteepestDescent(int parameter) =>
        _images.AsSpan((1 + parameter) * _paddedLength, _paddedLength);

    /// <summary>Fills T and J from the patch's grey values and their central differences.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void LoadImages(ReadOnlySpan<float> values)
    {
        var patchSide = _side + 2;
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, patchSide * patchSide);

        var images = _images;
        var stride = _paddedLength;
        var target = 0;
        for (var y = -_radius; y <= _radius; y++)
        {
            var source = (y + _radius + 1) * patchSide + 1;
            for (var x = -_radius; x <= _radius; x++)
            {
                var gradientU = (values[source + 1] - values[source - 1]) / 2;
                var gradientV = (values[source + patchSide] - values[source - patchSide]) / 2;
                images[target] = values[source];
                images[stride + target] = gradientU;
                images[2 * stride + target] = gradientV;
                images[3 * stride + target] = gradientU * x;
                images[4 * stride + target] = gradientU * y;
                images[5 * stride + target] = gradientV * x;
                images[6 * stride + target] = gradientV * y;
                source++;
                target++;
            }
        }
    }

    /// <summary>
    /// Scales J as T was scaled, takes brightness and contrast out of it, and forms JᵀJ's upper half.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void BuildHessian(float scale)
    {
        for (var column = 0; column < ParameterCount; column++)
        {
            var descent = SteepestDescent(column);
            PaddedVectors.SubtractMean(descent, _side * _side);
            var alongReference = PaddedVectors.Dot(descent, Reference);
            PaddedVectors.Combine(descent, scale, Reference, -scale * alongReference);
            for (var row = 0; row <= column; row++)
            {
                _hessianFactor[row, column] = PaddedVectors.Dot(SteepestDescent(row), descent);
            }
        }
    }

    /// <summary>
    /// Adds K. The patch itself gives a shape parameter about the weight of a shift times the mean of x², which is
    /// side² / 12.
    /// </summary>
    private void AddShapePrior(bool alongRow)
    {
        var shiftWeight = (_hessianFactor[0, 0] + _hessianFactor[1, 1]) / 2;
        var shapeWeight = shiftWeight * _side * _side / 12;
        for (var parameter = FirstShapeParameter; parameter < ParameterCount; parameter++)
        {
            var isLocked = alongRow && parameter >= FirstVerticalShapeParameter;
            _stiffness[parameter] = (isLocked ? LockedStiffness : WarpStiffness) * shapeWeight;
            _hessianFactor[parameter, parameter] += _stiffness[parameter];
        }
    }

    /// <summary>Solves for p, given the sampled image with mean 0 and its length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SolveStep(ReadOnlySpan<float> sampled, float length, ReadOnlySpan<double> stepSum, Span<double> step)
    {
        for (var parameter = 0; parameter < ParameterCount; parameter++)
        {
            var pull = PaddedVectors.Dot(SteepestDescent(parameter), sampled) / length;
            step[parameter] = pull - _stiffness[parameter] * stepSum[parameter];
        }

        Kernels.Best.Substitute(_hessianFactor, step);
    }

    /// <summary>Samples the image bilinearly on the warped grid. False where the grid leaves the image.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TrySample(SmoothImage image, Pixel middle, Warp warp, Span<float> sampled)
    {
        var radius = _radius;
        var reachU = radius * (Math.Abs(warp.A) + Math.Abs(warp.B)) + BorderSlack;
        var reachV = radius * (Math.Abs(warp.C) + Math.Abs(warp.D)) + BorderSlack;
        var fitsAcross = middle.U > reachU && middle.U + reachU < image.Width - 1;
        var fitsDown = middle.V > reachV && middle.V + reachV < image.Height - 1;
        if (!fitsAcross || !fitsDown)
        {
            return false;
        }

        // Positions are taken from a whole pixel nearby, which keeps a float's digits.
        var left = (int)(middle.U - reachU);
        var top = (int)(middle.V - reachV);
        var width = image.Width;
        var pixels = image.Pixels;
        var origin = top * width + left;
        var next = 0;
        for (var y = -radius; y <= radius; y++)
        {
            var u = (float)(middle.U - left) - warp.A * radius + warp.B * y;
            var v = (float)(middle.V - top) - warp.C * radius + warp.D * y;
            for (var x = -radius; x <= radius; x++)
            {
                var column = float.ConvertToIntegerNative<int>(u);
                var row = float.ConvertToIntegerNative<int>(v);
                var at = origin + row * width + column;
                var across = u - column;
                var above = pixels[at] + across * (pixels[at + 1] - pixels[at]);
                var below = pixels[at + width] + across * (pixels[at + width + 1] - pixels[at + width]);
                sampled[next] = above + (v - row) * (below - above);
                next++;
                u += warp.A;
                v += warp.C;
            }
        }

        return true;
    }
}
