namespace VslamEval;

/// <summary>A model of lens distortion: either <see cref="RadialTangential"/> or <see cref="Equidistant"/>.</summary>
/// <remarks>
/// A model is a function d that moves the normalised coordinates (X/Z, Y/Z) of a point to where the lens shows it.
/// <see cref="Camera.Project"/> applies it, and <see cref="Camera.Unproject"/> inverts it.
/// </remarks>
public abstract record Distortion
{
    private const int MaxNewtonIterations = 50;

    /// <summary>The residual, in normalised coordinates, at which Newton's method has converged.</summary>
    private const double ResidualTolerance = 1e-14;

    /// <summary>The step of the forward differences, in normalised coordinates.</summary>
    private const double DifferenceStep = 1e-7;

    private protected Distortion() { }

    /// <summary>Distorts the normalised coordinates (x, y).</summary>
    internal abstract (double X, double Y) Distort(double x, double y);

    /// <summary>Undistorts normalised coordinates: the inverse of <see cref="Distort"/>.</summary>
    /// <remarks>
    /// The models have no inverse in closed form, so d(p) = s is solved for p by Newton's method, starting from the
    /// distorted point s. Each iteration solves J δ = s - d(p) by Cramer's rule, and adds δ to p. The 2x2 Jacobian J
    /// comes from forward differences, so that a model needs to supply d alone. Where d has no inverse the result is
    /// meaningless, which <see cref="Camera.RayOf"/> detects.
    /// </remarks>
    internal (double X, double Y) Undistort(double distortedX, double distortedY)
    {
        var x = distortedX;
        var y = distortedY;
        for (var iteration = 0; iteration < MaxNewtonIterations; iteration++)
        {
            var predicted = Distort(x, y);
            var residualX = distortedX - predicted.X;
            var residualY = distortedY - predicted.Y;
            if (Math.Abs(residualX) + Math.Abs(residualY) < ResidualTolerance)
            {
                break;
            }

            // These are the entries of J times the step, which the scale below makes up for.
            var steppedInX = Distort(x + DifferenceStep, y);
            var steppedInY = Distort(x, y + DifferenceStep);
            var j00 = steppedInX.X - predicted.X;
            var j01 = steppedInY.X - predicted.X;
            var j10 = steppedInX.Y - predicted.Y;
            var j11 = steppedInY.Y - predicted.Y;

            var scale = DifferenceStep / (j00 * j11 - j01 * j10);
            x += scale * (j11 * residualX - j01 * residualY);
            y += scale * (j00 * residualY - j10 * residualX);
        }

        return (x, y);
    }

    /// <summary>
    /// The share of the line from the optical axis to (x, y) after which the model first turns back, or null if it is
    /// one-to-one all along. Beyond that fold, it maps rays to pixels that show other rays.
    /// </summary>
    internal abstract double? FoldTowards(double x, double y);
}
