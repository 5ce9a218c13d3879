using VslamEval.Slam.Filtering;

namespace VslamEval.Slam.Monocular;

/// <summary>
/// The camera's centre when some landmarks were first seen. Those of one frame share it, since their copies of it would
/// be equal.
/// </summary>
internal sealed class AnchorPosition() : MapVariable(size: 3);

/// <summary>
/// A monocular landmark's three entries of the state. Their values are in each <see cref="MonoState"/>.
/// </summary>
/// <remarks>
/// A new landmark is in inverse depth. With its anchor c, the entries (α, β, ρ) stand for the point
/// c + A (α, β, 1) / ρ. They are Civera's azimuth, elevation and inverse depth, taken in fixed axes A whose z is the
/// first ray, so that no direction is a pole. A Gaussian in ρ can span every depth out to infinity, and the measurement
/// stays nearly linear in it. Once the depth is well known, the entries become the point's world coordinates, and the
/// anchor is dropped.
/// </remarks>
internal sealed class MonoPoint(AnchorPosition anchor, Rotation worldFromRay) : LandmarkVariable(size: 3)
{
    private AnchorPosition? _anchor = anchor;

    public override AnchorPosition? Anchor => _anchor;

    public bool IsCartesian => _anchor is null;

    /// <summary>A, which takes (α, β, 1) to the world frame.</summary>
    public Matrix3d Axes { get; } = worldFromRay.ToMatrix();

    /// <summary>The entry ρ, while it is in inverse depth.</summary>
    public StateBlock InverseDepthEntry => new(Block.End - 1, Size: 1);

    /// <summary>Declares its entries to be world coordinates. Every filter must have converted them.</summary>
    public void DropAnchor()
    {
        _anchor = null;
    }
}
