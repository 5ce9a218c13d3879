namespace VslamEval.Tests;

internal static class Waiting
{
    public static async Task UntilAsync(Func<bool> condition)
    {
        for (var tries = 0; !condition(); tries++)
        {
            Assert.True(tries < 2400, "The condition never came true.");
            await Task.Delay(50);
        }
    }
}
