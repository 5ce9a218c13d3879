using System.Collections.ObjectModel;

namespace VslamEval.Datasets.Recorded;

/// <summary>
/// The frames of a stereo camera of which only the left one is imported. Each file holds either the left image alone,
/// or the pair side by side.
/// </summary>
internal sealed class LeftOfPairs(IList<RecordedFrame> frames) : ReadOnlyCollection<RecordedFrame>(frames);
