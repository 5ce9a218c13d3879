namespace VslamEval.Evaluation.Alignment;

/// <summary>A transform of Sim(3): a scaling about the origin, followed by a rigid transform.</summary>
internal readonly record struct Similarity(Pose Rigid, double Scale = 1)
{
    public static Similarity Identity => new(Pose.Identity);

    public static Vector3d operator *(Similarity transform, Vector3d point) =>
        transform.Rigid * (transform.Scale * point);

    /// <summary>Moves a camera's pose. The scale changes its position alone, so the result is rigid again.</summary>
    public static Pose operator *(Similarity transform, Pose pose)
    {
        var scaled = pose with { Translation = transform.Scale * pose.Translation };
        return transform.Rigid * scaled;
    }
}
