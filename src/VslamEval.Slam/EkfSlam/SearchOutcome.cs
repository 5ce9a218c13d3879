using VslamEval.Slam.Filtering;

namespace VslamEval.Slam.EkfSlam;

/// <summary>A landmark that is searched for in this frame, with its predicted pixel in the left image.</summary>
internal readonly record struct Candidate<TLandmark>(TLandmark Landmark, Pixel Predicted);

/// <summary>Where a candidate was found.</summary>
/// <param name="CandidateIndex">Its place in the list of candidates.</param>
/// <param name="Pixel">Its position in the left image.</param>
/// <param name="URight">Its column in the right image, or null for a monocular system.</param>
internal readonly record struct CandidateMatch(int CandidateIndex, Pixel Pixel, double? URight);

/// <summary>What one search for all candidates found.</summary>
/// <param name="Matches">The matches, in the order of their candidates.</param>
/// <param name="Innovation">Their innovations, in the same order.</param>
/// <param name="Area">The area that was searched for all candidates together, in pixels.</param>
internal readonly record struct SearchOutcome(List<CandidateMatch> Matches, JointInnovation Innovation, double Area);
