using System.CommandLine;
using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using VslamEval.Rendering;

namespace VslamEval.Cli;

internal static class DoctorCommand
{
    public static Command Create()
    {
        var command = new Command(
            "doctor",
            "Check that POV-Ray is there, and that it renders and traces where it should"
        );
        command.SetAction(
            async (parsed, cancellation) =>
            {
                var checks = new List<Check>
                {
                    new(
                        "vslameval",
                        true,
                        $"{Product.Version} on {RuntimeInformation.FrameworkDescription}, {Environment.ProcessorCount} cores"
                    ),
                };
                await foreach (var check in SelfCheck.RunAsync(cancellation))
                {
                    checks.Add(check);
                }

                var ok = checks.TrueForAll(check => check.Ok);
                Terminal.Result(
                    parsed,
                    new JsonObject
                    {
                        ["ok"] = ok,
                        ["checks"] = new JsonArray([
                            .. checks.Select(check => new JsonObject
                            {
                                ["name"] = check.Name,
                                ["ok"] = check.Ok,
                                ["detail"] = check.Detail,
                            }),
                        ]),
                    },
                    Terminal.Table(
                        checks.Select(check => (string[])[check.Ok ? "ok" : "FAILED", check.Name, check.Detail])
                    )
                );
                return ok ? 0 : 1;
            }
        );
        return command;
    }
}
