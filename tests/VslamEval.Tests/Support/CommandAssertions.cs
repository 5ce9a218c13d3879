using CliWrap;
using CliWrap.Buffered;

namespace VslamEval.Tests;

/// <summary>Runs programs, and fails the test with all that they printed if they end otherwise than expected.</summary>
internal static class CommandAssertions
{
    public static async Task<BufferedCommandResult> EndsWithAsync(this Command command, int exitCode)
    {
        var result = await command.ExecuteBufferedAsync();
        Assert.True(
            result.ExitCode == exitCode,
            $"{command} ended with {result.ExitCode}:\n{result.StandardOutput}{result.StandardError}"
        );
        return result;
    }

    /// <summary>The standard output of a program that must succeed.</summary>
    public static async Task<string> OutputAsync(this Command command)
    {
        var result = await command.EndsWithAsync(0);
        return result.StandardOutput;
    }
}
