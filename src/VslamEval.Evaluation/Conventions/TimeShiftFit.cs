using VslamEval.Evaluation.Alignment;

namespace VslamEval.Evaluation.Conventions;

/// <summary>
/// Finds how well the poses would fit if one clock were late. A late camera on a car is behind its truth all the time,
/// just as one on a lever arm is, so a convention is believed only if it explains more than that.
/// </summary>
internal static class TimeShiftFit
{
    // Shifts are counted in poses. They grow from the least by this factor, up to a share of the trajectory.
    private const double LeastShift = 0.125;
    private const double Growth = 2;
    private const double MaxShare = 0.25;

    private const int Refinements = 8;

    /// <summary>The least <see cref="ConventionFit.Cost"/> of the poses as given, over all shifts.</summary>
    public static double LeastCost(PoseSample sample)
    {
        var bestShift = 0.0;
        var leastCost = CostAt(sample, bestShift);
        void TryBothSides(double centre, double distance)
        {
            foreach (var shift in (double[])[centre - distance, centre + distance])
            {
                var cost = CostAt(sample, shift);
                if (cost < leastCost)
                {
                    leastCost = cost;
                    bestShift = shift;
                }
            }
        }

        for (var size = LeastShift; size <= MaxShare * sample.All.Count; size *= Growth)
        {
            TryBothSides(centre: 0, size);
        }

        var step = Math.Abs(bestShift);
        for (var refinement = 0; refinement < Refinements; refinement++)
        {
            step /= 2;
            TryBothSides(bestShift, step);
        }

        return leastCost;
    }

    /// <summary>Pairs each sampled estimate with the truth some poses later, where there is one.</summary>
    private static double CostAt(PoseSample sample, double shift)
    {
        var wholePoses = (int)Math.Floor(shift);
        var fraction = shift - wholePoses;
        var pairs = new List<PosePair>();
        for (var i = 0; i < sample.Indices.Length; i++)
        {
            var index = sample.Indices[i] + wholePoses;
            if (index >= 0 && index + 1 < sample.All.Count)
            {
                var before = sample.All[index].Truth;
                var after = sample.All[index + 1].Truth;
                var rotation = Rotation.Slerp(before.Rotation, after.Rotation, fraction);
                var position = before.Translation + fraction * (after.Translation - before.Translation);
                pairs.Add(new PosePair(new Pose(rotation, position), sample.Pairs[i].Estimate));
            }
        }

        return ConventionFit.Cost(pairs, sample.Origins.HaveOrientations);
    }
}
