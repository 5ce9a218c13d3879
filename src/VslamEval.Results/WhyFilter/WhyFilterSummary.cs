using VslamEval.Files;

namespace VslamEval.Results.WhyFilter;

/// <summary>The <c>summary.json</c> of <c>study why-filter</c>.</summary>
internal sealed record WhyFilterSummary
{
    /// <summary>The version of this format.</summary>
    public int Version { get; } = 1;

    /// <summary>The version of the tool that made it.</summary>
    public string Tool { get; } = Product.Version;

    /// <summary>The number of trials in each cell.</summary>
    public required int Trials { get; init; }

    public required long Seed { get; init; }

    /// <summary>Whether the filter kept its linearisation bias, as the paper's does.</summary>
    public required bool PlainFilter { get; init; }

    /// <summary>Bundle adjustment and the filter, ordered by setting, camera, method, frames and points.</summary>
    public required IReadOnlyList<StudyCell> Cells { get; init; }

    /// <summary>The methods of placing one monocular frame on an uncertain map, as in the paper's figure 8.</summary>
    public required IReadOnlyList<StudyCell> PoseUpdates { get; init; }

    public required IReadOnlyList<Warning> Warnings { get; init; }

    /// <summary>How the time grows with the points, for each series that has more than one N.</summary>
    public required IReadOnlyList<CostExponent> Exponents { get; init; }
}

/// <summary>The power of N with which a method's CPU time grows.</summary>
/// <param name="Setting">The paper's numeral of the motion and the scene.</param>
/// <param name="Camera">The kind of camera.</param>
/// <param name="Method">The estimator.</param>
/// <param name="Frames">The M at which it was fitted, which is the least.</param>
/// <param name="Points">The values of N through which it was fitted, which are the largest.</param>
/// <param name="Exponent">The slope of log time over log N.</param>
internal sealed record CostExponent(
    string Setting,
    string Camera,
    string Method,
    int Frames,
    IReadOnlyList<int> Points,
    double Exponent
);
