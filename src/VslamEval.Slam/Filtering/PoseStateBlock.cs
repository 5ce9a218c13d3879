namespace VslamEval.Slam.Filtering;

/// <summary>
/// The six entries of the state that hold the error of a pose: the translation τ, then the rotation θ.
/// </summary>
/// <remarks>
/// The error δ = (τ, θ) is taken in the world frame, as truth = Exp(δ) · estimate. Moving camera and map together is
/// then the same δ for all of them, whatever their estimates. So linearisation cannot invent knowledge of where the
/// world frame is.
/// </remarks>
internal readonly record struct PoseStateBlock(int Start)
{
    public const int Size = 6;

    public StateBlock Whole => new(Start, Size);

    public StateBlock Translation => new(Start, Size: 3);

    public StateBlock Rotation => new(Translation.End, Size: 3);

    /// <summary>Applies this block of an error of the whole state to a pose.</summary>
    public Pose Corrected(Pose estimate, ReadOnlySpan<double> error) =>
        Pose.Exp(Translation.ReadFrom(error), Rotation.ReadFrom(error)) * estimate;
}
