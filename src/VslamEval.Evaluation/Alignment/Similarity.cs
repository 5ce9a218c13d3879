namespace VslamEval.Evaluation;

/// <summary>A scaling about the origin, then a rigid transform.</summary>
internal readonly record struct Similarity(Pose Rigid, double Scale = 1)
{
    public static Similarity Identity => new(Pose.Identity);

    public static Vector3d operator *(Similarity transform, Vector3d point) =>
        transform.Rigid * (transform.Scale * point);

    public static Pose operator *(Similarity transform, Pose pose) =>
        transform.Rigid * (pose with { Translation = transform.Scale * pose.Translation });
}
