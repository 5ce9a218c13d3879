namespace VslamEval.Rendering.PovRay.Staging;

/// <summary>What a scene is staged for, which decides how its source is rewritten.</summary>
internal enum StagePurpose
{
    /// <summary>A parse of the scene as it stands, which notes what the scene uses and asks about.</summary>
    Check,

    /// <summary>A parse that notes the same, and also traces rays.</summary>
    Survey,

    /// <summary>Colour images, whose light must not flicker, and the probes that confirm what they show.</summary>
    Images,

    /// <summary>Tracing rays.</summary>
    Rays,

    /// <summary>Images of the objects that rays hit, with all light taken away.</summary>
    Depth,
}
