using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace VslamEval.Slam.Vision;

/// <summary>
/// Lucas and Kanade's method from coarse to fine, on a square of 8x8 pixels that only shifts. It gets within a pixel,
/// for <see cref="AffineAligner"/> to finish.
/// </summary>
/// <remarks>
/// Let T be the square in the earlier image, I the square at the present flow in the later one, and G = [Tu Tv] the
/// gradients of T. A further shift p changes I by about G p, so least squares gives GᵀG p = GᵀT - GᵀI. Only GᵀI changes
/// from step to step. Each level of the pyramid starts from the flow of the coarser one. A row of the square is one
/// SIMD vector.
/// </remarks>
internal static class OpticalFlow
{
    private const int Side = 8;

    // From the square's first pixel to its middle.
    private const float HalfSpan = 3.5f;

    // It is added to the diagonal of GᵀG, and keeps a flat or an edged square where it is.
    private const float Damping = 16;

    private const int MaxIterations = 8;

    // A level is done once the square of a step is down to this, in pixels².
    private const float ConvergedSquaredStep = 0.005f;

    // A level that moves the flow by this many of its pixels has run away, and is ignored.
    private const float MaxCorrection = 6;

    /// <summary>Where a pixel of the earlier image has gone, starting from a guess.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Pixel Follow(ImagePyramid earlier, ImagePyramid later, Pixel from, Pixel guess)
    {
        Span<Vector256<float>> workspace = stackalloc Vector256<float>[4 * Side];
        var flow = new Offset((float)(guess.U - from.U), (float)(guess.V - from.V));
        for (var level = earlier.Levels.Length - 1; level >= 0; level--)
        {
            // Positions scale about the image's outer corner, which is half a pixel from the first pixel's centre.
            var scale = 1f / (1 << level);
            var position = new Offset((float)(from.U + 0.5) * scale - 0.5f, (float)(from.V + 0.5) * scale - 0.5f);
            var start = new Offset(flow.U * scale, flow.V * scale);
            var refined = Refine(earlier.Levels[level], later.Levels[level], position, start, workspace);
            flow = new Offset(refined.U / scale, refined.V / scale);
        }

        return new Pixel(from.U + flow.U, from.V + flow.V);
    }

    /// <summary>The flow at a position of one level. It stays at its start where the level cannot improve it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Offset Refine(
        SmoothImage earlier,
        SmoothImage later,
        Offset position,
        Offset start,
        Span<Vector256<float>> workspace
    )
    {
        var lastLeft = earlier.Width - Side - 2f;
        var lastTop = earlier.Height - Side - 2f;
        var left = PlaceSquare(position.U, start.U, lastLeft);
        var top = PlaceSquare(position.V, start.V, lastTop);
        var fits = left >= 1 && top >= 1;
        if (!fits)
        {
            return start;
        }

        var reference = workspace[..Side];
        var gradientU = workspace.Slice(Side, Side);
        var gradientV = workspace.Slice(2 * Side, Side);
        var moved = workspace[(3 * Side)..];
        Sample(earlier, left, top, reference);
        Gradient(earlier, left, top, new Offset(0.5f, 0), gradientU, scratch: moved);
        Gradient(earlier, left, top, new Offset(0, 0.5f), gradientV, scratch: moved);

        var uu = Dot(gradientU, gradientU) + Damping;
        var uv = Dot(gradientU, gradientV);
        var vv = Dot(gradientV, gradientV) + Damping;
        var determinant = uu * vv - uv * uv;
        var targetU = Dot(gradientU, reference);
        var targetV = Dot(gradientV, reference);

        var (flowU, flowV) = start;
        for (var iteration = 0; iteration < MaxIterations; iteration++)
        {
            Sample(later, Math.Clamp(left + flowU, 0, lastLeft), Math.Clamp(top + flowV, 0, lastTop), moved);
            var pullU = targetU - Dot(gradientU, moved);
            var pullV = targetV - Dot(gradientV, moved);
            var stepU = (vv * pullU - uv * pullV) / determinant;
            var stepV = (uu * pullV - uv * pullU) / determinant;
            flowU += stepU;
            flowV += stepV;

            var isMoving = stepU * stepU + stepV * stepV > ConvergedSquaredStep;
            if (!isMoving)
            {
                break;
            }
        }

        var stayedNear = Math.Abs(flowU - start.U) < MaxCorrection && Math.Abs(flowV - start.V) < MaxCorrection;
        return stayedNear ? new Offset(flowU, flowV) : start;
    }

    /// <summary>
    /// Where the square begins along one axis. Near a border it moves inwards, where the flow is much the same, until
    /// it lies inside both images.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float PlaceSquare(float middle, float flow, float last)
    {
        var lowest = 1 + Math.Max(0, -flow);
        var highest = last - Math.Max(0, flow);
        return Math.Min(Math.Max(middle - HalfSpan, lowest), highest);
    }

    /// <summary>Central differences with their mean taken out, so that a change of brightness pulls nowhere.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Gradient(
        SmoothImage image,
        float left,
        float top,
        Offset halfStep,
        Span<Vector256<float>> rows,
        Span<Vector256<float>> scratch
    )
    {
        Sample(image, left + halfStep.U, top + halfStep.V, rows);
        Sample(image, left - halfStep.U, top - halfStep.V, scratch);
        var sum = Vector256<float>.Zero;
        for (var y = 0; y < Side; y++)
        {
            rows[y] -= scratch[y];
            sum += rows[y];
        }

        var mean = Vector256.Create(Vector256.Sum(sum) / (Side * Side));
        foreach (ref var row in rows)
        {
            row -= mean;
        }
    }

    /// <summary>Samples the square bilinearly.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Sample(SmoothImage image, float left, float top, Span<Vector256<float>> rows)
    {
        var pixels = image.Pixels;
        var at = (int)top * image.Width + (int)left;
        var across = Vector256.Create(left - (int)left);
        var down = Vector256.Create(top - (int)top);
        var above = Vector256.Lerp(Vector256.Create(pixels, at), Vector256.Create(pixels, at + 1), across);
        foreach (ref var row in rows)
        {
            at += image.Width;
            var below = Vector256.Lerp(Vector256.Create(pixels, at), Vector256.Create(pixels, at + 1), across);
            row = Vector256.Lerp(above, below, down);
            above = below;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float Dot(Span<Vector256<float>> a, Span<Vector256<float>> b)
    {
        var sum = Vector256<float>.Zero;
        for (var y = 0; y < Side; y++)
        {
            sum = Vector256.MultiplyAddEstimate(a[y], b[y], sum);
        }

        return Vector256.Sum(sum);
    }

    /// <summary>A position or a shift in pixels, in the precision of the images.</summary>
    private readonly record struct Offset(float U, float V);
}
