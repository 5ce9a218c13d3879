using VslamEval.Results.Summaries;

namespace VslamEval.Evaluation.Trajectories;

/// <summary>KITTI's drift: the RPE over stretches of 100 to 800 m, each divided by its nominal length.</summary>
internal static class KittiMetric
{
    /// <summary>Null where the path is shorter than the shortest segment.</summary>
    public static KittiDrift? Measure(AlignedTrajectory trajectory, GapCrossings crossings)
    {
        var count = 0;
        var translationShares = 0.0;
        var degreesPerMetre = 0.0;
        foreach (var map in trajectory.Maps)
        {
            foreach (var (stretch, nominalLength) in Stretches.ForKitti(trajectory, map))
            {
                if (crossings.Crosses(stretch))
                {
                    continue;
                }

                var error = trajectory.ErrorOver(stretch);
                count++;
                translationShares += error.Metres / nominalLength;
                degreesPerMetre += error.Degrees / nominalLength;
            }
        }

        if (count == 0)
        {
            return null;
        }

        return new KittiDrift(
            Segments: count,
            TranslationPercent: 100 * (translationShares / count),
            RotationDegreesPerMetre: degreesPerMetre / count
        );
    }
}
