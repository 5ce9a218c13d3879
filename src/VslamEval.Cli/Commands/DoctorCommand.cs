using System.CommandLine;
using System.Runtime.InteropServices;
using VslamEval.Cli.Printing;
using VslamEval.Files;
using VslamEval.Rendering;
using VslamEval.Rendering.Scenes;

namespace VslamEval.Cli.Commands;

/// <summary><c>vslameval doctor</c>: checks that this machine can render and trace.</summary>
internal static class DoctorCommand
{
    public static Command Create()
    {
        var command = new Command(
            "doctor",
            "Check that POV-Ray is there, and that it renders and traces where it should"
        );
        command.SetAction(RunAsync);
        return command;
    }

    private static async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        List<InstallationCheck> checks = [DescribeTool()];
        await foreach (var check in RenderBackends.CheckInstallationAsync(cancellation))
        {
            checks.Add(check);
        }

        var allPassed = checks.TrueForAll(check => check.Ok);
        var table = Terminal.Table(checks.Select(RowOf));
        Terminal.Result(parsed, new DoctorOutput(allPassed, checks), table);
        return allPassed ? 0 : 1;
    }

    private static InstallationCheck DescribeTool()
    {
        var runtime = RuntimeInformation.FrameworkDescription;
        var detail = $"{Product.Version} on {runtime}, {Environment.ProcessorCount} cores";
        return new InstallationCheck("vslameval", Ok: true, detail);
    }

    private static string[] RowOf(InstallationCheck check) => [check.Ok ? "ok" : "FAILED", check.Name, check.Detail];

    /// <summary>What <c>--json</c> prints.</summary>
    private sealed record DoctorOutput(bool Ok, IReadOnlyList<InstallationCheck> Checks);
}
