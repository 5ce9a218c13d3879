using VslamEval.Numerics.Bundles;

namespace VslamEval.Numerics.Cameras;

/// <summary>
/// A camera as bundle adjustment sees it: some parameters, and a residual for each observation. Implementations are
/// structs, so that the solver is compiled anew for each, with its sizes as constants.
/// </summary>
internal interface IBundleCamera<TSelf>
    where TSelf : struct, IBundleCamera<TSelf>
{
    /// <summary>
    /// The number of parameters, from four to eleven. A camera with a pose in space has its <see cref="PoseStep"/>
    /// first.
    /// </summary>
    static abstract int ParameterCount { get; }

    /// <summary>The number of rows of a residual: 2, or 3 where there may be a right image.</summary>
    static abstract int ResidualCount { get; }

    bool IsBehind(Vector3d point, in BundleObservation observation);

    /// <summary>
    /// Computes the prediction minus the measurement, with 0 in an unused third row. Returns false if the point has no
    /// projection.
    /// </summary>
    bool TryResidual(Vector3d point, in BundleObservation observation, out Vector3d residual);

    /// <summary>Computes both Jacobians of the residual, for a point that has a projection.</summary>
    /// <param name="point">The point's three parameters.</param>
    /// <param name="observation">Its observation by this camera.</param>
    /// <param name="byCamera">Receives the rows of the Jacobian by the camera's parameters.</param>
    /// <param name="stride">How far apart those rows start.</param>
    /// <returns>The Jacobian by the point.</returns>
    Matrix3d Linearise(Vector3d point, in BundleObservation observation, Span<double> byCamera, int stride);

    /// <summary>The camera after a step, of which the first <see cref="ParameterCount"/> entries are read.</summary>
    TSelf Plus(ReadOnlySpan<double> step);
}
