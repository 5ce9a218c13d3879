namespace VslamEval.Tests;

/// <summary>Waits for what another process does.</summary>
internal static class Waiting
{
    // Two minutes in all: long enough for a busy machine, since only a failing test waits it out.
    private const int PauseMilliseconds = 50;
    private const int MaxTries = 2400;

    public static async Task UntilAsync(Func<bool> condition)
    {
        for (var tries = 0; !condition(); tries++)
        {
            Assert.True(tries < MaxTries, "The condition never came true.");
            await Task.Delay(PauseMilliseconds);
        }
    }
}
