using System.Text.Json.Nodes;

namespace VslamEval;

/// <summary>How an external system's run went: <c>process.xml</c>, beside its log.</summary>
/// <param name="Command">As a shell would take it.</param>
/// <param name="ExitCode">128 plus the signal for a killed program; null where the time limit ended it.</param>
/// <param name="Seconds">From its start to its end.</param>
/// <param name="PeakMemory">The largest resident size in bytes, if it was seen.</param>
internal sealed record ProcessRecord(string Command, int? ExitCode, double Seconds, long? PeakMemory)
{
    public const string FileName = "process.xml";
    public const string ExperimentName = "experiment.resolved.xml";
    public const string OutputName = "output.txt";

    public Oracle Oracle { get; init; }

    public string Status =>
        ExitCode switch
        {
            0 => "ok",
            null => "timed-out",
            _ => "crashed",
        };

    public Warning? Warning =>
        ExitCode == 0
            ? null
            : new(
                Status,
                (
                    ExitCode switch
                    {
                        null => FormattableString.Invariant(
                            $"The system was stopped at its time limit, after {Seconds:F1} s."
                        ),
                        > 128 and < 160 =>
                            $"The system ended with exit code {ExitCode}, which stands for signal {ExitCode - 128}.",
                        _ => $"The system ended with exit code {ExitCode}.",
                    }
                ) + $" What it printed is in {OutputName} beside the log."
            );

    public static ProcessRecord? Load(string logFolder) =>
        Path.Combine(logFolder, FileName) is var path
        && File.Exists(path)
        && XmlInput.RootOf(path)?.Name == "process"
        && XmlInput.Load(path, "process").Allow(["version", "command", "exitCode", "seconds", "peakMemory", "oracle"])
            is var root
            ? new(
                root.Text("command"),
                root.Has("exitCode") ? root.Integer("exitCode", int.MinValue, int.MaxValue) : null,
                root.Real("seconds"),
                root.Has("peakMemory") ? root.Long("peakMemory") : null
            )
            {
                Oracle = OracleData.Parse(root),
            }
            : null;

    public void Save(string logFolder) =>
        XmlOutput.Save(Path.Combine(logFolder, FileName), xml =>
            xml.Start("process")
                .Set("version", 1)
                .Set("command", Command)
                .Set("exitCode", (double?)ExitCode)
                .Set("seconds", Seconds)
                .Set("peakMemory", (double?)PeakMemory)
                .Set("oracle", OracleData.Format(Oracle))
                .End()
        );

    public JsonObject ToJson() =>
        new()
        {
            ["command"] = Command,
            ["status"] = Status,
            ["exitCode"] = ExitCode,
            ["seconds"] = Seconds,
            ["peakMemory"] = PeakMemory,
        };
}
