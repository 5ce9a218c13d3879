namespace VslamEval.Slam.EkfSlam;

/// <summary>How the matching of a tracked frame went. Each system logs its own choice of these.</summary>
/// <param name="Candidates">The landmarks that were searched for.</param>
/// <param name="Compatible">The matches that went into the update.</param>
/// <param name="Incompatible">The matches that the joint test found to contradict the others.</param>
/// <param name="Refound">The compatible matches of landmarks that had long been out of view.</param>
/// <param name="Retries">How often the search was repeated with more process noise.</param>
/// <param name="LastSearchArea">The mean area that the last search covered for a candidate, in pixels.</param>
/// <param name="TotalSearchArea">The same for all of the frame's searches together.</param>
internal readonly record struct MatchStatistics(
    int Candidates,
    int Compatible,
    int Incompatible,
    int Refound,
    int Retries,
    double LastSearchArea,
    double TotalSearchArea
);
