using System.CommandLine;
using System.Text.Json.Nodes;
using VslamEval.Evaluation;

namespace VslamEval.Cli;

internal static class RequireOption
{
    public static readonly Option<string[]> Option = new("--require")
    {
        Description = "Exit with 1 unless this holds, as in \"trajectory.ate.rmse<0.02\"; may be repeated",
        HelpName = "CONDITION",
    };

    public static List<Requirement> Read(ParseResult parsed) =>
        [.. (parsed.GetValue(Option) ?? []).Select(Requirement.Parse)];

    /// <summary>The exit code.</summary>
    public static int Check(List<Requirement> requirements, JsonNode? summary)
    {
        var failures =
            requirements.Count == 0
                ? []
                : Requirement.Failures(
                    requirements,
                    summary ?? throw new InputException("--require needs the summary. Add --only summary.")
                );
        failures.ForEach(failure => Terminal.Note($"requirement not met: {failure}"));
        return failures.Count > 0 ? 1 : 0;
    }
}
