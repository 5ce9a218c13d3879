using VslamEval.Evaluation.Alignment;
using VslamEval.Steps;

namespace VslamEval.Evaluation.Trajectories;

/// <summary>Writes the errors and the poses of a scored trajectory as a data file, for plots.</summary>
internal static class TrajectoryDataFile
{
    private static readonly string[] Columns =
    [
        "frame",
        "time",
        "map",
        "translation",
        "rotation",
        "frobenius",
        "rpeTranslation",
        "rpeRotation",
        "trueX",
        "trueY",
        "trueZ",
        "x",
        "y",
        "z",
        "trueQw",
        "trueQx",
        "trueQy",
        "trueQz",
        "qw",
        "qx",
        "qy",
        "qz",
    ];

    private static readonly Vector3d UnknownPosition = new(double.NaN, double.NaN, double.NaN);
    private static readonly SampleError UnknownError = new(double.NaN, double.NaN);

    /// <summary>Writes a row for every sample. It suits frames, each of which should have a pose.</summary>
    public static void SaveEverySample(string path, TrajectoryScore score) =>
        Save(path, score, Enumerable.Range(0, score.Trajectory.Samples.Count));

    /// <summary>
    /// Writes the scored samples, and one more at the start of each gap to break the plotted line there. It suits a
    /// truth that is faster than the estimate, whose samples between two poses are no gaps.
    /// </summary>
    public static void SaveScoredSamples(string path, TrajectoryScore score, Coverage coverage)
    {
        var trajectory = score.Trajectory;
        var hasGaps = coverage.LongestGapSeconds > 0;
        var samples = Enumerable
            .Range(0, trajectory.Samples.Count)
            .Where(sample => trajectory.IsScored(sample) || (hasGaps && StartsGap(trajectory, sample)));
        Save(path, score, samples);
    }

    /// <summary>
    /// Whether a sample follows a scored one, and the next pose is further off than a keyframe may be.
    /// </summary>
    private static bool StartsGap(AlignedTrajectory trajectory, int sample)
    {
        if (sample == 0 || !trajectory.IsScored(sample - 1))
        {
            return false;
        }

        var samples = trajectory.Samples;
        for (var next = sample; next < samples.Count && !trajectory.IsScored(next); next++)
        {
            if (samples[next].Seconds - samples[sample].Seconds > Coverage.LongestPeriod)
            {
                return true;
            }
        }

        return false;
    }

    private static void Save(string path, TrajectoryScore score, IEnumerable<int> samples)
    {
        var trajectory = score.Trajectory;
        var description =
            $"Trajectory after {TrajectoryAlignment.NameOf(trajectory.Mode)} alignment, in seconds, metres and "
            + "degrees. NaN: no pose. The RPE is of the step that ends here.";
        using var data = new DataFile(path, description, Columns);

        // Several stretches can end at one sample. Its row shows the first of them.
        var stretchesByEnd = score.RpeStretches.DistinctBy(stretch => stretch.To).ToDictionary(stretch => stretch.To);
        foreach (var sample in samples)
        {
            var relative = stretchesByEnd.TryGetValue(sample, out var stretch)
                ? trajectory.ErrorOver(stretch)
                : UnknownError;
            AddRow(data, trajectory, sample, relative);
        }
    }

    private static void AddRow(DataFile data, AlignedTrajectory trajectory, int index, SampleError relative)
    {
        var sample = trajectory.Samples[index];
        var isScored = trajectory.IsScored(index);
        var absolute = isScored ? trajectory.ErrorAt(index) : UnknownError;
        if (!trajectory.HasOrientations)
        {
            absolute = absolute with { Radians = double.NaN };
        }

        var truePosition = sample.Truth.Translation;
        var alignedPosition = isScored ? trajectory.AlignedPositionAt(index) : UnknownPosition;
        var trueOrientation = trajectory.HasOrientations ? sample.Truth.Rotation : (Rotation?)null;
        var alignedOrientation =
            isScored && trajectory.HasOrientations ? trajectory.AlignedOrientationAt(index) : (Rotation?)null;
        data.Add(
            sample.Frame,
            sample.Seconds,
            isScored ? sample.Map : double.NaN,
            absolute.Metres,
            absolute.Degrees,
            SampleError.FrobeniusOf(absolute.Radians),
            relative.Metres,
            relative.Degrees,
            truePosition.X,
            truePosition.Y,
            truePosition.Z,
            alignedPosition.X,
            alignedPosition.Y,
            alignedPosition.Z,
            trueOrientation?.W ?? double.NaN,
            trueOrientation?.X ?? double.NaN,
            trueOrientation?.Y ?? double.NaN,
            trueOrientation?.Z ?? double.NaN,
            alignedOrientation?.W ?? double.NaN,
            alignedOrientation?.X ?? double.NaN,
            alignedOrientation?.Y ?? double.NaN,
            alignedOrientation?.Z ?? double.NaN
        );
    }
}
