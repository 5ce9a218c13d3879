namespace VslamEval.Slam.Estimation;

/// <summary>
/// A point in the information filter, in the anchored inverse depth of equation 8 of Strasdat et al. It is (a, b, 1) /
/// ρ in the frame of its anchor, a pose that it shares with all points that were introduced there.
/// </summary>
/// <param name="AnchorFrame">The number of the anchor's frame.</param>
internal sealed record FilterPoint(int AnchorFrame)
{
    /// <summary>The number of its entries in the state.</summary>
    public const int Size = 3;

    /// <summary>(a, b, ρ).</summary>
    public Vector3d Coordinates { get; set; }

    /// <summary>Where its entries start in the state.</summary>
    public int Index { get; set; }

    /// <summary>Whether a right image or a second frame has measured it, so that ρ is more than a guess.</summary>
    public bool HasDepth { get; set; }

    /// <summary>The sum of JᵀJ over its measurements so far, for <see cref="LinearisationBias"/>.</summary>
    public Matrix3d OwnInformation { get; set; }

    /// <summary>The sum of JᵀΠt over its measurements so far, for <see cref="LinearisationBias"/>.</summary>
    public Vector3d Leverage { get; set; }

    public double InverseDepth => Coordinates.Z;

    public IEnumerable<int> Entries => Enumerable.Range(Index, Size);
}
