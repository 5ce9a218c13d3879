using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace VslamEval.Slam;

/// <summary>Lucas and Kanade's method from coarse to fine, on 8x8 pixels that only shift. It gets within a pixel, for <see cref="AffineAligner"/> to finish.</summary>
internal static class OpticalFlow
{
    private const int Size = 8;

    /// <summary>Where a pixel of the earlier image has gone, starting from a guess.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Pixel Follow(ImagePyramid before, ImagePyramid now, Pixel from, Pixel guess)
    {
        Span<Vector256<float>> rows = stackalloc Vector256<float>[4 * Size];
        var (flowU, flowV) = ((float)(guess.U - from.U), (float)(guess.V - from.V));
        for (var level = before.Levels.Length - 1; level >= 0; level--)
        {
            var scale = 1f / (1 << level);
            var (u, v) = Refine(
                before.Levels[level],
                now.Levels[level],
                (float)(from.U + 0.5) * scale - 0.5f,
                (float)(from.V + 0.5) * scale - 0.5f,
                flowU * scale,
                flowV * scale,
                rows
            );
            (flowU, flowV) = (u / scale, v / scale);
        }

        return new(from.U + flowU, from.V + flowV);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (float U, float V) Refine(
        SmoothImage before,
        SmoothImage now,
        float u,
        float v,
        float flowU,
        float flowV,
        Span<Vector256<float>> rows
    )
    {
        // Near a border the square moves inwards, where the flow is much the same.
        var (lastU, lastV) = (before.Width - Size - 2f, before.Height - Size - 2f);
        var (left, top) = (
            Math.Min(Math.Max(u - 3.5f, 1 + Math.Max(0, -flowU)), lastU - Math.Max(0, flowU)),
            Math.Min(Math.Max(v - 3.5f, 1 + Math.Max(0, -flowV)), lastV - Math.Max(0, flowV))
        );
        if (!(left >= 1 && top >= 1))
        {
            return (flowU, flowV);
        }

        Span<Vector256<float>> seen = rows[..Size],
            byU = rows.Slice(Size, Size),
            byV = rows.Slice(2 * Size, Size),
            moved = rows[(3 * Size)..];
        Sample(before, left, top, seen);
        Gradient(before, left, top, 0.5f, 0, byU, moved);
        Gradient(before, left, top, 0, 0.5f, byV, moved);

        // The floor keeps a flat or an edged square where it is.
        var (uu, uv, vv) = (Dot(byU, byU) + 16, Dot(byU, byV), Dot(byV, byV) + 16);
        var (targetU, targetV, determinant, startU, startV) = (
            Dot(byU, seen),
            Dot(byV, seen),
            uu * vv - uv * uv,
            flowU,
            flowV
        );
        for (var iteration = 0; iteration < 8; iteration++)
        {
            Sample(now, Math.Clamp(left + flowU, 0, lastU), Math.Clamp(top + flowV, 0, lastV), moved);
            var (pullU, pullV) = (targetU - Dot(byU, moved), targetV - Dot(byV, moved));
            var (stepU, stepV) = ((vv * pullU - uv * pullV) / determinant, (uu * pullV - uv * pullU) / determinant);
            (flowU, flowV) = (flowU + stepU, flowV + stepV);
            if (!(stepU * stepU + stepV * stepV > 0.005f))
            {
                break;
            }
        }

        return Math.Abs(flowU - startU) < 6 && Math.Abs(flowV - startV) < 6 ? (flowU, flowV) : (startU, startV);
    }

    // With a mean of zero, a change of brightness pulls nowhere.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Gradient(
        SmoothImage image,
        float left,
        float top,
        float halfU,
        float halfV,
        Span<Vector256<float>> rows,
        Span<Vector256<float>> work
    )
    {
        Sample(image, left + halfU, top + halfV, rows);
        Sample(image, left - halfU, top - halfV, work);
        var sum = Vector256<float>.Zero;
        for (var y = 0; y < Size; y++)
        {
            sum += rows[y] -= work[y];
        }

        var mean = Vector256.Create(Vector256.Sum(sum) / (Size * Size));
        foreach (ref var row in rows)
        {
            row -= mean;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Sample(SmoothImage image, float left, float top, Span<Vector256<float>> rows)
    {
        var (at, across, down) = (
            (int)top * image.Width + (int)left,
            Vector256.Create(left - (int)left),
            Vector256.Create(top - (int)top)
        );
        var above = Vector256.Lerp(Vector256.Create(image.Pixels, at), Vector256.Create(image.Pixels, at + 1), across);
        foreach (ref var row in rows)
        {
            at += image.Width;
            var below = Vector256.Lerp(
                Vector256.Create(image.Pixels, at),
                Vector256.Create(image.Pixels, at + 1),
                across
            );
            (row, above) = (Vector256.Lerp(above, below, down), below);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float Dot(Span<Vector256<float>> a, Span<Vector256<float>> b)
    {
        var sum = Vector256<float>.Zero;
        for (var y = 0; y < Size; y++)
        {
            sum = Vector256.MultiplyAddEstimate(a[y], b[y], sum);
        }

        return Vector256.Sum(sum);
    }
}
