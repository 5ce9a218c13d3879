using VslamEval.Files.Xml;
using VslamEval.Geometry;
using VslamEval.Steps;

namespace VslamEval.Evaluation.Truth;

/// <summary>The true points of a log's features, as <see cref="TrueFeaturesStep"/> has written them.</summary>
internal sealed class TrueFeatures
{
    /// <summary>Every feature that the log initialises. The value is null where it has no truth.</summary>
    private readonly Dictionary<long, TrueFeature?> _byId;

    private TrueFeatures(bool isTraced, Dictionary<long, TrueFeature?> byId)
    {
        IsTraced = isTraced;
        _byId = byId;
    }

    /// <summary>False if there is no scene that rays can be cast into. No feature is known then.</summary>
    public bool IsTraced { get; }

    public static TrueFeatures Load(StepContext context)
    {
        using var input = new XmlInput(context.Input(ResultFiles.TrueFeatures), "features");
        var isTraced = input.Root.Text("traced") == "true";
        var byId = input.Children().ToDictionary(feature => feature.Long("id"), ReadFeature);
        return new TrueFeatures(isTraced, byId);
    }

    /// <summary>Whether the log initialises this feature, be its ray a hit or a miss.</summary>
    public bool IsLogged(long id) => _byId.ContainsKey(id);

    /// <summary>Null if the log does not initialise this feature, or if it has no truth.</summary>
    public TrueFeature? Find(long id) => _byId.GetValueOrDefault(id);

    private static TrueFeature? ReadFeature(Element feature)
    {
        if (!feature.Has("x"))
        {
            return null;
        }

        return new TrueFeature(
            Point: feature.Position(),
            Normal: new Vector3d(feature.Real("nx"), feature.Real("ny"), feature.Real("nz")),
            FirstFrame: feature.Integer("frame", min: 0, max: int.MaxValue),
            FirstRow: feature.Real("v")
        );
    }
}

/// <summary>The point of the scene that a feature stands for.</summary>
/// <param name="Point">Where the ray through the feature's first pixel meets a surface, in the true world.</param>
/// <param name="Normal">The surface's unit normal there, on the side of the camera that saw it.</param>
/// <param name="FirstFrame">The frame in which the feature was initialised.</param>
/// <param name="FirstRow">The row of its first pixel, which with a rolling shutter has a pose of its own.</param>
internal readonly record struct TrueFeature(Vector3d Point, Vector3d Normal, int FirstFrame, double FirstRow);
