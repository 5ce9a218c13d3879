namespace VslamEval.Evaluation;

/// <summary>Picks the pairs of poses for relative errors. Only the truth decides, so every system is measured over the same stretches.</summary>
internal static class RelativePairs
{
    private const double Tolerance = 0.1;

    /// <summary>The length of the true path up to each sample.</summary>
    public static double[] Distances(IReadOnlyList<TrajectorySample> samples)
    {
        var distances = new double[samples.Count];
        for (var i = 1; i < samples.Count; i++)
        {
            distances[i] = distances[i - 1] + (samples[i].Truth.Translation - samples[i - 1].Truth.Translation).Length;
        }

        return distances;
    }

    /// <summary>From every pose of a map to the one that many poses later, or to the one nearest to that time or distance later, if within a tenth of it.</summary>
    public static IEnumerable<(int From, int To)> Of(
        IReadOnlyList<TrajectorySample> samples,
        double[] distances,
        int[] members,
        RpeStep step
    )
    {
        if (step.Unit == "frames")
        {
            return members.Zip(members.Skip((int)step.Size));
        }

        double At(int k) => step.Unit == "seconds" ? samples[members[k]].Seconds : distances[members[k]];
        var pairs = new List<(int, int)>();
        for (int from = 0, reached = 0; from < members.Length; from++)
        {
            while (reached < members.Length - 1 && At(reached) - At(from) < step.Size)
            {
                reached++;
            }

            double Miss(int k) => Math.Abs(At(k) - At(from) - step.Size);
            var to = reached > from + 1 && Miss(reached - 1) < Miss(reached) ? reached - 1 : reached;
            pairs.AddRange(Miss(to) <= Tolerance * step.Size ? [(members[from], members[to])] : []);
        }

        return pairs;
    }

    /// <summary>KITTI's segments: from every tenth pose of a map to the first beyond 100, 200 ... 800 m, unless a gap puts that a tenth further.</summary>
    public static IEnumerable<(int From, int To, double Length)> Segments(double[] distances, int[] members)
    {
        for (var length = 100; length <= 800; length += 100)
        {
            for (int from = 0, to = 0; from < members.Length; from += 10)
            {
                while (to < members.Length && distances[members[to]] <= distances[members[from]] + length)
                {
                    to++;
                }

                if (
                    to < members.Length
                    && distances[members[to]] - distances[members[from]] <= (1 + Tolerance) * length
                )
                {
                    yield return (members[from], members[to], length);
                }
            }
        }
    }
}
