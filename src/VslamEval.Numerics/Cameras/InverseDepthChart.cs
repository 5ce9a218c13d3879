namespace VslamEval.Numerics.Cameras;

/// <summary>
/// Reads a point's three parameters as (a, b, ρ): the point (a, b, 1) / ρ in an anchor frame, which stays put while the
/// problem is solved. Projection is nearly linear in these parameters, and smooth through infinity at ρ = 0. This is
/// the anchored inverse depth of equation 8 in Strasdat, Montiel and Davison.
/// </summary>
/// <param name="Rotation">The anchor's rotation, world-from-anchor.</param>
/// <param name="Origin">The anchor's position in the world.</param>
/// <param name="Prior">What ρ is expected to be.</param>
/// <param name="PriorWeight">
/// The residual, in pixels, for each unit by which ρ is off that prior. Each monocular observation carries this
/// residual in its spare third row.
/// </param>
internal readonly record struct InverseDepthChart(
    Matrix3d Rotation,
    Vector3d Origin,
    double Prior = 0,
    double PriorWeight = 0
);
