namespace VslamEval.Results.Summaries;

/// <summary>How well a system tells whether the camera stands still, only rotates, or translates.</summary>
/// <param name="Frames">How many frames are scored.</param>
/// <param name="Agreement">The share of them whose most probable kind of motion is the true one.</param>
/// <param name="Confusion">Their counts by true and by most probable kind.</param>
/// <param name="UnboundedBeforeTranslation">
/// The least share of the map that had no depth, until the camera first translates. Below 1, depths were invented.
/// </param>
internal sealed record MotionMetrics(
    int Frames,
    double? Agreement,
    MotionConfusion Confusion,
    double? UnboundedBeforeTranslation
);

/// <summary>The confusion matrix of the kinds of motion, with a row for each true kind.</summary>
internal sealed record MotionConfusion(
    MotionConfusionRow Stationary,
    MotionConfusionRow Rotation,
    MotionConfusionRow General
);

/// <summary>
/// The frames of one true kind of motion, counted by the kind that the system held most probable. <c>None</c> counts
/// the frames without probabilities, or with a tie.
/// </summary>
internal sealed record MotionConfusionRow(int Stationary, int Rotation, int General, int None);
