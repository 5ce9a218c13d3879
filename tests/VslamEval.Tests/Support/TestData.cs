namespace VslamEval.Tests;

/// <summary>Third-party data, which is not part of the project.</summary>
internal static class TestData
{
    private static readonly string Folder = Environment.GetEnvironmentVariable("VSLAMEVAL_TEST_DATA")
        ?? Path.Combine(Sandbox.Checkout, "../shared/data");

    public static string? Absence =>
        Directory.Exists(Folder) ? null : "There is no test data. Set VSLAMEVAL_TEST_DATA to its folder.";

    public static string At(string name) => Path.GetFullPath(Path.Combine(Folder, name));
}

public sealed class DataFactAttribute : FactAttribute
{
    public DataFactAttribute() => Skip = TestData.Absence;
}

public sealed class DataTheoryAttribute : TheoryAttribute
{
    public DataTheoryAttribute() => Skip = TestData.Absence;
}
