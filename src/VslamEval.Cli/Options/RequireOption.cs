using System.CommandLine;
using VslamEval.Cli.Printing;
using VslamEval.Evaluation.Summary;
using VslamEval.Results.Summaries;

namespace VslamEval.Cli.Options;

/// <summary>The option <c>--require</c>, by which a script makes the exit code depend on the summary.</summary>
internal static class RequireOption
{
    public static readonly Option<string[]> Option = new("--require")
    {
        Description = "Exit with 1 unless this holds, as in \"trajectory.ate.rmse<0.02\"; may be repeated",
        HelpName = "CONDITION",
    };

    /// <summary>Call this before the work, so that a mistyped requirement is refused at once.</summary>
    public static List<Requirement> Read(ParseResult parsed)
    {
        var texts = parsed.GetValue(Option) ?? [];
        return [.. texts.Select(Requirement.Parse)];
    }

    /// <summary>Prints each requirement that is not met, and returns the exit code.</summary>
    /// <param name="requirements">What <see cref="Read"/> has returned.</param>
    /// <param name="summary">Null where <c>--only</c> has stopped short of it.</param>
    public static int Check<TSummary>(List<Requirement> requirements, TSummary? summary)
        where TSummary : class, ISummary
    {
        if (requirements.Count == 0)
        {
            return 0;
        }

        if (summary is null)
        {
            throw new InputException("--require needs the summary. Add --only summary.");
        }

        return Report(RequirementCheck.Failures(requirements, summary));
    }

    /// <summary>Prints why requirements are not met, and returns the exit code.</summary>
    public static int Report(List<string> failures)
    {
        foreach (var failure in failures)
        {
            Terminal.Note($"requirement not met: {failure}");
        }

        return failures.Count > 0 ? 1 : 0;
    }
}
