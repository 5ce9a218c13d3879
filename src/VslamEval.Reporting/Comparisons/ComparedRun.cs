using System.Globalization;
using VslamEval.Files;
using VslamEval.Results.Summaries;

namespace VslamEval.Reporting.Comparisons;

/// <summary>One log in a comparison, with the result of its evaluation.</summary>
/// <param name="Folder">The log's folder.</param>
/// <param name="Summary">Null if the log could not be evaluated.</param>
/// <param name="Failure">Why it could not be evaluated.</param>
internal sealed record ComparedRun(string Folder, EvaluationSummary? Summary, string? Failure)
{
    public const string OkStatus = "ok";
    public const string InvalidLogStatus = "invalid-log";
    public const string StepFailedCode = "step-failed";

    /// <summary>A run that tracked less of the sequence has not done the task.</summary>
    private const double FullTrackedShare = 0.95;

    /// <summary>Where the results under the comparison's protocol lie. Null if there are none.</summary>
    public string? EvaluationFolder { get; init; }

    /// <summary>What went wrong in comparing this log, beyond the warnings of its summary.</summary>
    public IReadOnlyList<Warning> Warnings { get; init; } = [];

    /// <summary>The run's place in a batch's sweep, if it comes from a batch.</summary>
    public IReadOnlyList<RunVariable>? BatchVariables { get; init; }

    /// <summary>One of ok, crashed, timed-out, no-log, cut-off and invalid-log.</summary>
    public string Status
    {
        get
        {
            if (Summary is null)
            {
                return InvalidLogStatus;
            }

            if (Summary.Process is not null)
            {
                return Summary.Process.Status;
            }

            return Summary.Log.CutOff ? "cut-off" : OkStatus;
        }
    }

    /// <summary>
    /// Whether the run ended well and tracked the whole sequence in one map. Separate maps hide the error between them,
    /// so a run with resets is no more complete than one that was lost.
    /// </summary>
    public bool IsComplete =>
        Status == OkStatus && Summary?.Trajectory is { TrackedShare: >= FullTrackedShare, Resets: 0 };

    /// <summary>The parts of the truth that the system was given, or null if it had no oracle.</summary>
    public string? Oracle => Summary is { OracleAssisted: true } ? Summary.Oracle ?? "yes" : null;

    /// <summary>A text that two runs share exactly if they were made on the same sequence.</summary>
    public string SequenceIdentity => $"{Summary?.Sequence.Id} {Summary?.Sequence.Frames}";

    /// <summary>The seed of the image noise, if the log says.</summary>
    public string? Seed => Summary?.Experiment?.Seed.ToString(CultureInfo.InvariantCulture);

    /// <summary>The share of the sequence that has a pose. A log that could not be evaluated covers nothing.</summary>
    public double? Coverage => Summary is null ? 0 : Summary.Trajectory?.Coverage;

    /// <summary>The coverage, where neither a monocular start nor the time between keyframes counts as lost.</summary>
    public double? TrackedShare => Summary is null ? 0 : Summary.Trajectory?.TrackedShare;

    /// <summary>The options of <c>evaluate</c> that correct this log, or null if it is taken as it is.</summary>
    public string? Corrections
    {
        get
        {
            var protocol = Summary?.Protocol;
            var shift = protocol is { FrameShift: not 0 } ? $"--shift-frames {protocol.FrameShift}" : "";
            var options = $"{protocol?.Correction} {shift}".Trim();
            return options.Length > 0 ? options : null;
        }
    }

    /// <summary>The metric in the summary's unit, or null if this run does not have it.</summary>
    public double? ValueOf(Metric metric) => Summary is null ? null : metric.Read(Summary);

    /// <summary>The path of a file of this run's evaluation.</summary>
    public string ResultPath(string name) => Path.Combine(EvaluationFolder!, name);

    /// <summary>All that the summary says about how the run was made, except for the seed.</summary>
    public List<RunVariable> SummaryVariables()
    {
        var experiment = Summary?.Experiment;
        return
        [
            new RunVariable(RunVariable.Sequence, Summary?.Sequence.Name ?? ""),
            .. CameraVariables(Summary?.Sequence.Camera),
            new RunVariable(RunVariable.Noise, experiment is null ? "" : Number.Format(experiment.Noise)),
            .. WithPrefix(RunVariable.SensorPrefix, experiment?.Sensor),
            new RunVariable(RunVariable.System, Summary?.System ?? Path.GetFileName(Folder)),
            .. WithPrefix("", experiment?.Parameters),
            new RunVariable(RunVariable.Replay, experiment?.Features is null ? "" : "replayed"),
        ];
    }

    private static RunVariable[] CameraVariables(CameraInfo? camera)
    {
        if (camera is null)
        {
            return [];
        }

        return
        [
            CameraVariable("width", camera.Width),
            CameraVariable("height", camera.Height),
            CameraVariable("fx", camera.Fx),
            CameraVariable("baseline", camera.Baseline),
            CameraVariable("frameRate", camera.FrameRate),
            CameraVariable("shutter", camera.Shutter),
            CameraVariable("readout", camera.Readout),
            CameraVariable("aperture", camera.Aperture),
        ];
    }

    private static RunVariable CameraVariable(string name, double value) =>
        new(RunVariable.CameraPrefix + name, Number.Format(value));

    private static IEnumerable<RunVariable> WithPrefix(string prefix, IReadOnlyDictionary<string, string>? settings) =>
        settings?.Select(setting => new RunVariable(prefix + setting.Key, setting.Value)) ?? [];
}
