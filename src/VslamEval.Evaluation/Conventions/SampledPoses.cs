using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Evaluation.Conventions;

/// <summary>Gives a sample of one file's poses as they would be, had the file been read with other options.</summary>
/// <param name="origin">The file.</param>
/// <param name="paired">Its poses that have a partner, as the user's options have made them.</param>
/// <param name="indices">The positions of the sample among those, in rising order.</param>
internal sealed class SampledPoses(PoseOrigin origin, IReadOnlyList<Pose> paired, int[] indices)
{
    private readonly Dictionary<PoseCorrection, Pose[]> _readings = [];

    /// <summary>Found when a chain first needs them.</summary>
    private ChainLinks? _links;

    public PoseOrigin Origin => origin;

    public Pose[] Read(PoseCorrection correction)
    {
        if (!_readings.TryGetValue(correction, out var poses))
        {
            var needsChain = correction != origin.Given && (correction.Relative || origin.Given.Relative);
            poses = needsChain ? ReadAllRows(correction) : ReadSampleAlone(correction);
            _readings.Add(correction, poses);
        }

        return poses;
    }

    private Pose BodyInWrittenWorld(Pose pose) =>
        origin.Given.MoveToBody(origin.WorldFromWritten is { } moved ? moved.Inverse() * pose : pose);

    private Pose[] ReadSampleAlone(PoseCorrection correction)
    {
        var given = origin.Given;
        var isAsGiven = correction == given;
        var poses = new Pose[indices.Length];
        for (var i = 0; i < poses.Length; i++)
        {
            var pose = paired[indices[i]];
            poses[i] = isAsGiven ? pose : correction.Apply(given.ConvertBack(BodyInWrittenWorld(pose)));
        }

        return poses;
    }

    private Pose[] ReadAllRows(PoseCorrection correction)
    {
        _links ??= FindSampleAmongRows() ?? new ChainLinks(paired, indices);
        var given = origin.Given;
        var chain = new PoseChain(correction);
        var poses = new Pose[indices.Length];
        var found = 0;
        var previousBody = Pose.Identity;
        foreach (var (index, pose) in _links.Poses.Index())
        {
            var body = BodyInWrittenWorld(pose);
            var asWritten = given.ConvertBack(given.Relative ? previousBody.Inverse() * body : body);
            var corrected = chain.Next(asWritten);
            previousBody = body;
            if (found < poses.Length && index == _links.SampleIndices[found])
            {
                poses[found++] = corrected;
            }
        }

        return poses;
    }

    /// <summary>
    /// The paired poses are some of the rows, in their order. Null where they are not, as after interpolation.
    /// </summary>
    private ChainLinks? FindSampleAmongRows()
    {
        var rowPoses = origin.Rows.Where(row => row.Pose is not null).Select(row => row.Pose!.Value);
        var sampleIndices = new List<int>();
        var nextPaired = 0;
        foreach (var (index, pose) in rowPoses.Index())
        {
            if (pose != paired[nextPaired])
            {
                continue;
            }

            if (nextPaired == indices[sampleIndices.Count])
            {
                sampleIndices.Add(index);
            }

            if (sampleIndices.Count == indices.Length)
            {
                return new ChainLinks(rowPoses, [.. sampleIndices]);
            }

            nextPaired++;
        }

        return null;
    }

    /// <summary>All poses that a chain goes through, and the positions of the sample among them.</summary>
    private sealed record ChainLinks(IEnumerable<Pose> Poses, int[] SampleIndices);
}
