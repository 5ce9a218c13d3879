namespace VslamEval;

/// <summary>How a lens bends rays. Derived types are the lens models.</summary>
public abstract record Distortion
{
    private protected Distortion() { }

    /// <summary>Where the point (x, y) of the plane z = 1 appears on that plane.</summary>
    internal abstract (double X, double Y) Apply(double x, double y);

    /// <summary>The inverse of <see cref="Apply"/>, by Newton's method.</summary>
    internal (double X, double Y) Remove(double seenX, double seenY)
    {
        const double Step = 1e-7;
        var (x, y) = (seenX, seenY);
        for (var iteration = 0; iteration < 50; iteration++)
        {
            var at = Apply(x, y);
            var (ex, ey) = (seenX - at.X, seenY - at.Y);
            if (Math.Abs(ex) + Math.Abs(ey) < 1e-14)
            {
                break;
            }

            var (right, down) = (Apply(x + Step, y), Apply(x, y + Step));
            double a = right.X - at.X,
                b = down.X - at.X,
                c = right.Y - at.Y,
                d = down.Y - at.Y;
            var scale = Step / (a * d - b * c);
            (x, y) = (x + scale * (d * ex - b * ey), y + scale * (a * ey - c * ex));
        }

        return (x, y);
    }
}

/// <summary>OpenCV's five-coefficient lens model.</summary>
/// <param name="K1">The radial term in r².</param>
/// <param name="K2">The radial term in r⁴.</param>
/// <param name="P1">The first tangential term.</param>
/// <param name="P2">The second tangential term.</param>
/// <param name="K3">The radial term in r⁶.</param>
public sealed record RadialTangential(double K1, double K2, double P1, double P2, double K3) : Distortion
{
    internal override (double X, double Y) Apply(double x, double y)
    {
        var r2 = x * x + y * y;
        var radial = 1 + r2 * (K1 + r2 * (K2 + r2 * K3));
        return (
            x * radial + 2 * P1 * x * y + P2 * (r2 + 2 * x * x),
            y * radial + P1 * (r2 + 2 * y * y) + 2 * P2 * x * y
        );
    }
}

/// <summary>OpenCV's fisheye model: a ray at the angle θ from the axis appears at the radius θ (1 + k1 θ² + k2 θ⁴ + k3 θ⁶ + k4 θ⁸).</summary>
/// <param name="K1">The term in θ².</param>
/// <param name="K2">The term in θ⁴.</param>
/// <param name="K3">The term in θ⁶.</param>
/// <param name="K4">The term in θ⁸.</param>
public sealed record Equidistant(double K1, double K2, double K3, double K4) : Distortion
{
    internal override (double X, double Y) Apply(double x, double y)
    {
        var radius = double.Hypot(x, y);
        var angle = Math.Atan(radius);
        var square = angle * angle;
        var scale =
            radius < 1e-10 ? 1 : angle / radius * (1 + square * (K1 + square * (K2 + square * (K3 + square * K4))));
        return (scale * x, scale * y);
    }
}
