namespace VslamEval.Slam.Vision;

/// <summary>
/// A square of expected grey values with mean 0 and length 1, so that matching ignores brightness and contrast.
/// </summary>
internal sealed class Template(int radius)
{
    // In grey levels². With a smaller sum of squares about the mean, there is nothing to match.
    private const float MinEnergy = 1;

    public int Radius => radius;

    /// <summary>The values by rows.</summary>
    public float[] Values { get; } = new float[(2 * radius + 1) * (2 * radius + 1)];

    /// <summary>
    /// Draws a feature at an offset from the middle pixel. False where its warp is degenerate, or it has no contrast.
    /// </summary>
    public bool TryDraw(Appearance appearance, double offsetU = 0, double offsetV = 0)
    {
        var firstFromOffset = appearance.FirstFromOffset;
        var stepAcross = firstFromOffset * Vector3d.UnitX;
        var next = 0;
        var sum = 0f;
        for (var y = -radius; y <= radius; y++)
        {
            var inFirst = firstFromOffset * new Vector3d(-radius - offsetU, y - offsetV, 1);
            for (var x = -radius; x <= radius; x++)
            {
                var u = inFirst.X / inFirst.Z;
                var v = inFirst.Y / inFirst.Z;
                if (!double.IsFinite(u + v))
                {
                    return false;
                }

                var value = appearance.Patch.Sample(u, v);
                Values[next] = value;
                sum += value;
                next++;
                inFirst += stepAcross;
            }
        }

        var energy = Normalise(mean: sum / Values.Length);
        return energy > MinEnergy;
    }

    /// <summary>Brings the values to mean 0 and length 1, and returns their sum of squares about the mean.</summary>
    private float Normalise(float mean)
    {
        var energy = 0f;
        foreach (ref var value in Values.AsSpan())
        {
            value -= mean;
            energy += value * value;
        }

        var scale = 1 / MathF.Sqrt(energy);
        foreach (ref var value in Values.AsSpan())
        {
            value *= scale;
        }

        return energy;
    }
}
