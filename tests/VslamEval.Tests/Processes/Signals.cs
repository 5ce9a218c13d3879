namespace VslamEval.Tests.Processes;

/// <summary>Sends signals to the processes that a test has started.</summary>
internal static class Signals
{
    public static Task SendAsync(string signal, int processId) =>
        CliWrap.Cli.Wrap("/bin/sh").WithArguments(["-c", $"kill -{signal} {processId}"]).OutputAsync();
}
