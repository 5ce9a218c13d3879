namespace VslamEval.Studies.WhyFilter;

/// <summary>How one method did in one trial.</summary>
/// <param name="Cell">The cell that the trial belongs to.</param>
/// <param name="Method">The estimator; or for the paper's figure 8, how the filter placed a frame.</param>
/// <param name="Trial">The trial's number within its cell.</param>
/// <param name="Error">The error of the end position. A monocular one lies in the tangent plane, as (0, y, z).</param>
/// <param name="Seconds">The CPU time, without the bootstrap.</param>
/// <param name="Bound">The least mean square error that this scene allows, or NaN if it allows no estimate.</param>
/// <param name="Nees">The filter's squared error over its own covariance, or NaN for another method.</param>
internal readonly record struct Outcome(
    Cell Cell,
    string Method,
    int Trial,
    Vector3d Error,
    double Seconds,
    double Bound,
    double Nees
);
