namespace VslamEval.Tests;

/// <summary>Where other programs are.</summary>
internal static class Peers
{
    /// <summary>One with numpy and OpenCV; <c>scripts/test</c> finds it.</summary>
    public static string Python { get; } =
        Environment.GetEnvironmentVariable("VSLAMEVAL_TEST_PYTHON") ?? "/usr/bin/python3";

    public static string DotnetRoot { get; } =
        Path.GetFullPath(
            Path.Combine(System.Runtime.InteropServices.RuntimeEnvironment.GetRuntimeDirectory(), "../../..")
        );
}
