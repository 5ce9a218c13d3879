using System.Runtime.InteropServices;

namespace VslamEval.Trajectories.PoseFiles;

/// <summary>Applies a <see cref="PoseCorrection"/> to all rows of a file.</summary>
internal static class RowCorrection
{
    /// <summary>Converts the file's poses to our conventions, in place.</summary>
    /// <param name="file">The file, which also gets the warnings.</param>
    /// <param name="asked">What the user says of the file's conventions.</param>
    /// <param name="findResets">Whether the poses may lie in several maps, which are then numbered.</param>
    public static void Apply(PoseFile file, PoseCorrection asked, bool findResets)
    {
        var correction = asked.For(file);
        WarnOfMissingOrientations(file, correction);

        // Among frame-to-frame poses, the identity is a camera at rest.
        if (correction.Relative)
        {
            Chain(file, correction, findResets);
            return;
        }

        // Resets are found first, because an extrinsic calibration would move the identity poses elsewhere.
        if (findResets)
        {
            ResetDetection.MarkResets(file, new PoseCorrection { WFirst = correction.WFirst });
        }

        if (correction != PoseCorrection.None)
        {
            CorrectEach(file.Rows, correction);
        }
    }

    private static void CorrectEach(List<PoseRow> rows, PoseCorrection correction)
    {
        foreach (ref var row in CollectionsMarshal.AsSpan(rows))
        {
            if (row.Pose is { } pose)
            {
                row = row with { Pose = correction.Apply(pose) };
            }
        }
    }

    /// <summary>
    /// Chains the rows in order of time. Where a step is lost, nothing ties the later poses to the earlier ones, so
    /// they start a new map if the file may have several.
    /// </summary>
    private static void Chain(PoseFile file, PoseCorrection correction, bool mayStartMaps)
    {
        var rows = file.Rows;
        var chain = new PoseChain(correction);
        var breakLines = new List<int>();
        PoseRow? lastStep = null;
        var lastPose = Pose.Identity;
        int? lostLine = null;
        foreach (var index in Enumerable.Range(0, rows.Count).OrderBy(index => rows[index].Stamp))
        {
            var row = rows[index];
            if (row.Pose is not { } step)
            {
                lostLine ??= row.Line;
                continue;
            }

            // A log leaves out the frames that it has no pose for, and states its maps itself.
            var isBroken = lastStep is not null && lostLine is not null && file.Format != TrajectoryFormat.Xml;
            if (isBroken)
            {
                breakLines.Add(lostLine!.Value);
            }

            var isWrittenTwice = lastStep?.Stamp == row.Stamp && lastStep?.Pose == step;
            if (!isWrittenTwice)
            {
                lastPose = chain.Next(step);
            }

            rows[index] = row with { Pose = lastPose, Map = mayStartMaps ? row.Map + breakLines.Count : row.Map };
            lastStep = row;
            lostLine = null;
        }

        if (breakLines.Count > 0)
        {
            var consequence = mayStartMaps
                ? "The poses after each break start a new map."
                : "The chain goes on without what is lost, which shifts every later pose.";
            file.Warn(
                "broken-chain",
                breakLines[0],
                $"this frame-to-frame pose is lost, which is break 1 of {breakLines.Count} in the chain. {consequence}"
            );
        }
    }

    private static void WarnOfMissingOrientations(PoseFile file, PoseCorrection correction)
    {
        var needsOrientations = correction.Invert || correction.CameraFromBody is not null;
        if (needsOrientations && !file.HasOrientations)
        {
            file.Warn(
                PositionsOnly.Code,
                line: 0,
                "inverting a pose or moving it by an extrinsic needs its orientation, and this file has none. The "
                    + "result is right only if the body never turns."
            );
        }
    }
}
