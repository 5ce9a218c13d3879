namespace VslamEval.Tests;

/// <summary>The few tests that would take most of a contributor's wait.</summary>
internal static class LongTests
{
    /// <summary>
    /// The category of a test that installs the packages, tracks a real recording, or runs a whole experiment. Only
    /// <c>scripts/test --all</c> runs such a test.
    /// </summary>
    public const string Category = "Long";
}
