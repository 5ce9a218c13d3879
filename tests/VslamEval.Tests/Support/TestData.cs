namespace VslamEval.Tests;

/// <summary>Third-party data, which is not part of the project.</summary>
internal static class TestData
{
    private static readonly string Folder = Environment.GetEnvironmentVariable("VSLAMEVAL_TEST_DATA")
        ?? Path.Combine(Sandbox.Checkout, "../shared/data");

    /// <summary>Why a test of this data is skipped, or null if the data is there.</summary>
    public static string? Absence =>
        Directory.Exists(Folder) ? null : "There is no test data. Set VSLAMEVAL_TEST_DATA to its folder.";

    public static string At(string name) => Path.GetFullPath(Path.Combine(Folder, name));
}

/// <summary>A fact that is skipped where the third-party data is absent.</summary>
public sealed class DataFactAttribute : FactAttribute
{
    public DataFactAttribute() => Skip = TestData.Absence;
}

/// <summary>A theory that is skipped where the third-party data is absent.</summary>
public sealed class DataTheoryAttribute : TheoryAttribute
{
    public DataTheoryAttribute() => Skip = TestData.Absence;
}
