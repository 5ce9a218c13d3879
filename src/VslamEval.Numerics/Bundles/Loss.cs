namespace VslamEval.Numerics.Bundles;

/// <summary>The shapes of a <see cref="Loss"/>.</summary>
internal enum LossKind
{
    /// <summary>Plain least squares.</summary>
    Squared,

    /// <summary>Convex. An outlier pulls no harder than a residual at the loss's scale.</summary>
    Huber,

    /// <summary>Not convex, so it needs a good start. An outlier pulls less the further off it is.</summary>
    Cauchy,
}

/// <summary>A robust loss ρ(s) of a squared residual s = |r|². A problem's cost is ½ Σ ρ(s).</summary>
/// <remarks>
/// With the scale c, the losses and their slopes are:
/// <code>
///   squared   ρ = s                      ρ′ = 1
///   Huber     ρ = 2c√s - c²              ρ′ = c / √s           for s > c², and squared below that
///   Cauchy    ρ = c² log(1 + s / c²)     ρ′ = 1 / (1 + s / c²)
/// </code>
/// The gradient of ½ρ(|r|²) is ρ′ Jᵀr. That is the gradient of plain least squares once r and J are both multiplied by
/// √ρ′, so a solver weights them in this way at each linearisation (iteratively reweighted least squares). This leaves
/// the term with ρ″ out of the Hessian, which keeps it positive semidefinite.
/// </remarks>
/// <param name="Kind">The shape of ρ.</param>
/// <param name="Scale">The residual, in pixels, at which the loss starts to give way.</param>
internal readonly record struct Loss(LossKind Kind, double Scale = 1)
{
    /// <summary>
    /// An observation whose point has no projection costs as much as a residual of 1000 pixels, so that no step gains
    /// by hiding a point behind its camera.
    /// </summary>
    public const double SquareWithoutProjection = 1e6;

    /// <summary>ρ(s).</summary>
    public double Of(double square) =>
        Kind switch
        {
            LossKind.Huber when square > Scale * Scale => Scale * (2 * Math.Sqrt(square) - Scale),
            LossKind.Cauchy => Scale * Scale * Math.Log(1 + square / (Scale * Scale)),
            _ => square,
        };

    /// <summary>ρ′(s), the weight of a residual.</summary>
    public double Slope(double square) =>
        Kind switch
        {
            LossKind.Huber when square > Scale * Scale => Scale / Math.Sqrt(square),
            LossKind.Cauchy => 1 / (1 + square / (Scale * Scale)),
            _ => 1,
        };
}
