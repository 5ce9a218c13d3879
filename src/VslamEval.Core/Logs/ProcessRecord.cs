using VslamEval.Files;
using VslamEval.Files.Xml;
using VslamEval.Sequences;

namespace VslamEval.Logs;

/// <summary>
/// How the run of an external system went. It is kept as <c>process.xml</c>, beside the system's log.
/// </summary>
/// <param name="Command">The command line, as a shell would take it.</param>
/// <param name="ExitCode">128 plus the signal for a killed program; null where the time limit ended it.</param>
/// <param name="Seconds">The time from the program's start to its end.</param>
/// <param name="PeakMemory">The largest resident size in bytes, if it was seen.</param>
internal sealed record ProcessRecord(string Command, int? ExitCode, double Seconds, long? PeakMemory)
{
    public const string FileName = "process.xml";

    /// <summary>The file beside the log that holds the experiment as the program got it.</summary>
    public const string ExperimentFileName = "experiment.resolved.xml";

    /// <summary>The file beside the log that holds what the program printed.</summary>
    public const string OutputFileName = "output.txt";

    private const string NoLogText = "none";

    // A program that is killed by one of the standard signals, 1 to 31, ends with 128 plus the signal.
    private const int SignalBase = 128;
    private const int LastStandardSignal = 31;

    /// <summary>The warning for a program that wrote no log, which says how it is told where to.</summary>
    public static Warning NoLogWarning { get; } =
        new(
            "no-log",
            "The program ended and left no log in the folder that it was given. It gets the experiment file and that "
                + "folder as its last two arguments, or in place of {experiment} and {log} where its command has a "
                + "placeholder, and in the environment variables VSLAMEVAL_EXPERIMENT and VSLAMEVAL_LOG. Open the "
                + "reader on the first, and write the log to the second."
        );

    /// <summary>The truth that the program was given, whatever its own log says.</summary>
    public Oracle Oracle { get; init; }

    /// <summary>
    /// Whether the program ended, and its folder still held the empty log that stands in for its own.
    /// </summary>
    public bool LeftNoLog { get; init; }

    /// <summary>The outcome as the word that summaries and warning codes use.</summary>
    public string Status =>
        ExitCode switch
        {
            0 => LeftNoLog ? NoLogWarning.Code : "ok",
            null => "timed-out",
            _ => "crashed",
        };

    /// <summary>The warning for a run that did not end well; null for one that did.</summary>
    public Warning? Warning
    {
        get
        {
            if (ExitCode == 0)
            {
                return LeftNoLog ? NoLogWarning : null;
            }

            return new Warning(Status, $"{DescribeFailure()} What it printed is in {OutputFileName} beside the log.");
        }
    }

    /// <summary>
    /// The record in a log's folder; null if there is none, or if the file of its name is someone else's.
    /// </summary>
    public static ProcessRecord? Load(string logFolder)
    {
        var path = Path.Combine(logFolder, FileName);
        if (!File.Exists(path) || XmlInput.RootOf(path)?.Name != "process")
        {
            return null;
        }

        var root = XmlInput.Load(path, "process");
        root.Allow(["version", "command", "exitCode", "seconds", "peakMemory", "oracle", "log"]);

        var command = root.Text("command");
        int? exitCode = root.Has("exitCode") ? root.Integer("exitCode", int.MinValue, int.MaxValue) : null;
        var seconds = root.Real("seconds");
        long? peakMemory = root.Has("peakMemory") ? root.Long("peakMemory") : null;
        return new ProcessRecord(command, exitCode, seconds, peakMemory)
        {
            Oracle = OracleData.Parse(root),
            LeftNoLog = root.OptionalText("log") == NoLogText,
        };
    }

    public void Save(string logFolder) => XmlOutput.Save(Path.Combine(logFolder, FileName), Write);

    private string DescribeFailure()
    {
        if (ExitCode is null)
        {
            return FormattableString.Invariant($"The system was stopped at its time limit, after {Seconds:F1} s.");
        }

        if (ExitCode is > SignalBase and <= SignalBase + LastStandardSignal)
        {
            return $"The system ended with exit code {ExitCode}, which stands for signal {ExitCode - SignalBase}.";
        }

        return $"The system ended with exit code {ExitCode}.";
    }

    private void Write(XmlOutput xml)
    {
        xml.Start("process")
            .Set("version", 1)
            .Set("command", XmlOutput.ShortenToFit(Command))
            .Set("exitCode", (double?)ExitCode)
            .Set("seconds", Seconds)
            .Set("peakMemory", (double?)PeakMemory)
            .Set("oracle", OracleData.Format(Oracle))
            // After a crash the exit code tells enough, and older tools can still read the file.
            .Set("log", LeftNoLog && ExitCode == 0 ? NoLogText : null)
            .End();
    }
}
