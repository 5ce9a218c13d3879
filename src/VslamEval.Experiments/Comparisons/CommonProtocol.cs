using VslamEval.Evaluation;
using VslamEval.Evaluation.Alignment;
using VslamEval.Files;
using VslamEval.Logs;

namespace VslamEval.Experiments.Comparisons;

/// <summary>Settles the one alignment under which all logs of a comparison are measured.</summary>
/// <param name="Options">Those that the user gave, with an alignment where the logs' defaults would differ.</param>
/// <param name="Warning">Says so, if the alignment had to be chosen.</param>
internal sealed record CommonProtocol(EvaluationOptions Options, Warning? Warning)
{
    /// <summary>
    /// A log of unknown scale has no meaningful error without a fitted scale, while a metric one has. So if there are
    /// both kinds, all get the fitted scale.
    /// </summary>
    public static CommonProtocol For(IReadOnlyList<string> logs, EvaluationOptions options)
    {
        if (options.Protocol.Alignment is not null)
        {
            return new CommonProtocol(options, Warning: null);
        }

        var scales = logs.Select(log => ScaleOf(log, options.Sequence)).OfType<MapScale>().Distinct();
        if (scales.Count() < 2)
        {
            return new CommonProtocol(options, Warning: null);
        }

        var warning = new Warning(
            "mixed-alignments",
            "Some logs are metric and others have an unknown scale, so all are aligned by sim3. The fitted scale hides "
                + "a metric system's scale error, which the column \"scale\" shows. --align chooses another alignment."
        );
        var protocol = options.Protocol with { Alignment = AlignmentMode.Sim3 };
        return new CommonProtocol(options with { Protocol = protocol }, warning);
    }

    /// <summary>Null for a log that has no pose to align, as after an early crash, or that cannot be read.</summary>
    private static MapScale? ScaleOf(string log, string? sequenceFolder)
    {
        try
        {
            using var reader = LogReader.Open(log).WithoutLandmarks();
            var scale = reader.ScaleWith(reader.FindSequence(sequenceFolder));
            var hasPose = reader.ReadFrames().Any(frame => frame.WorldFromCamera is not null);
            return hasPose || reader.FinalPoses.Count > 0 ? scale : null;
        }
        catch (InputException)
        {
            // The log's evaluation reports the cause.
            return null;
        }
    }
}
