using System.Runtime.InteropServices;

namespace VslamEval.Tests;

/// <summary>The other programs that some tests run.</summary>
internal static class Peers
{
    /// <summary>
    /// The category of a test that needs more than the product does, such as Slurm, COLMAP, Chromium, OpenCV or a C
    /// compiler. Only <c>scripts/test --all</c> installs those and runs such a test.
    /// </summary>
    public const string Category = "Peers";

    /// <summary>A Python with numpy and OpenCV, which <c>scripts/test --all</c> finds.</summary>
    public static string Python { get; } =
        Environment.GetEnvironmentVariable("VSLAMEVAL_TEST_PYTHON") ?? "/usr/bin/python3";

    /// <summary>The installation of .NET that runs the tests, whose runtime is in shared/NAME/VERSION.</summary>
    public static string DotnetRoot { get; } =
        Path.GetFullPath(Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "../../.."));
}
