using VslamEval.Logs;

namespace VslamEval.Results.Summaries;

/// <summary>The sequence that a system ran on.</summary>
/// <param name="Name">Its name, for people.</param>
/// <param name="Id">What logs of one sequence are recognised by, if it has that.</param>
/// <param name="Frames">How many frames it has.</param>
/// <param name="Camera">The camera that took them.</param>
internal sealed record SequenceInfo(string Name, string? Id, int Frames, CameraInfo Camera);

/// <summary>The properties of a camera that bear most on the errors.</summary>
/// <param name="Width">In pixels.</param>
/// <param name="Height">In pixels.</param>
/// <param name="Fx">The horizontal focal length, in pixels.</param>
/// <param name="Baseline">In metres; 0 for a monocular camera.</param>
/// <param name="FrameRate">In frames a second.</param>
/// <param name="Shutter">The exposure time, in seconds.</param>
/// <param name="Readout">The seconds from the top edge of the image to its bottom; 0 for a global shutter.</param>
/// <param name="Aperture">The diameter of the entrance pupil in metres; 0 where all is sharp.</param>
internal sealed record CameraInfo(
    int Width,
    int Height,
    double Fx,
    double Baseline,
    double FrameRate,
    double Shutter,
    double Readout,
    double Aperture
);

/// <summary>The conditions that a system ran under.</summary>
/// <param name="Noise">The standard deviation of the image noise, in grey levels.</param>
/// <param name="Seed">The seed of that noise.</param>
/// <param name="Sensor">The attributes of the sensor that differ from their defaults.</param>
/// <param name="Features">The earlier log whose features were replayed, if any.</param>
/// <param name="Parameters">The system's own settings.</param>
internal sealed record ExperimentInfo(
    double Noise,
    long Seed,
    IReadOnlyDictionary<string, string> Sensor,
    string? Features,
    IReadOnlyDictionary<string, string> Parameters
);

/// <summary>What a log holds.</summary>
/// <param name="Frames">How many frames it has.</param>
/// <param name="Poses">How many of them have a pose.</param>
/// <param name="CutOff">Whether it stops without its end.</param>
/// <param name="Writer">The library that wrote it, if it says.</param>
/// <param name="Scale"><c>metric</c> or <c>unknown</c>.</param>
internal sealed record LogInfo(int Frames, int Poses, bool CutOff, string? Writer, string Scale);

/// <summary>How the program of an external system ended.</summary>
/// <param name="Command">As a shell would take it.</param>
/// <param name="Status"><c>ok</c>, <c>no-log</c>, <c>crashed</c> or <c>timed-out</c>.</param>
/// <param name="ExitCode">128 plus the signal for a killed program; null where the time limit ended it.</param>
/// <param name="Seconds">From its start to its end.</param>
/// <param name="PeakMemory">The largest resident size in bytes, if it was seen.</param>
internal sealed record ProcessInfo(string Command, string Status, int? ExitCode, double Seconds, long? PeakMemory)
{
    public static ProcessInfo Of(ProcessRecord process) =>
        new(process.Command, process.Status, process.ExitCode, process.Seconds, process.PeakMemory);
}

/// <summary>How fast a system ran, by its own clock.</summary>
/// <param name="Seconds">The processing time of a frame. Null where the log has none.</param>
/// <param name="FramesPerSecond">The inverse of the mean of that time.</param>
internal sealed record TimingMetrics(SummaryStatistics? Seconds, double? FramesPerSecond);
