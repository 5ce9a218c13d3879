namespace VslamEval.Slam.EkfSlam;

/// <summary>The numbers in which the systems' use of <see cref="LandmarkMap{TLandmark}"/> differs.</summary>
internal sealed record MapPolicy
{
    /// <summary>The most landmarks that are searched for in a frame.</summary>
    public required int MaxCandidates { get; init; }

    /// <summary>The map's size, beyond which landmarks out of view are removed.</summary>
    public required int MaxLandmarks { get; init; }

    public required int TemplateRadius { get; init; }

    /// <summary>How far inside the image a landmark must be predicted to be searched for, in pixels.</summary>
    public required int SearchMargin { get; init; }

    /// <summary>How far inside the image a new feature must lie, in pixels.</summary>
    public required int DetectionMargin { get; init; }

    /// <summary>The fewest new features that are worth an anchor's entries in the state.</summary>
    public required int MinNewFeatures { get; init; }
}
