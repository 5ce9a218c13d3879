using System.Text.RegularExpressions;

namespace VslamEval.Processes.Slurm;

/// <summary>Why tasks of a job are not running, as <c>squeue</c> gives it: a code, or a few words.</summary>
internal sealed record WaitReason(string Text)
{
    private const string Again = "Interrupt this command, and run it again";

    /// <summary>The first rule that matches applies. One with a remedy is for a job that cannot start.</summary>
    private static readonly Rule[] Rules =
    [
        new("^JobHeldAdmin", "is held by an administrator", "Ask one to release it."),
        new("^JobHeldUser", "is held at your request, as by --hold", "Release it with `{release}`."),
        new(
            "^Reservation.*(Deleted|Invalid)|^RESV_DEL_HOLD",
            "is held, since its reservation is gone",
            $"{Again} with another --sbatch=--reservation, or none."
        ),
        new(
            "requeued.*held|^JobHoldMaxRequeue|^REQUEUE_HOLD|^SPECIAL_EXIT",
            "is held, since Slurm has put it back into the queue",
            "Release it with `{release}`, or ask an administrator what failed."
        ),
        new(
            "^DependencyNeverSatisfied",
            "depends on a job that did not end as required",
            $"{Again} without that --sbatch=--dependency."
        ),
        new(
            "^PartitionTimeLimit|MaxWallDurationPerJob",
            "asks for more time than is allowed",
            $"{Again} with a shorter --sbatch=--time, or another partition."
        ),
        new(
            "^(QOS|Assoc)Max.*Per(Job|Node)|^QOSMin|^MaxMemPerLimit|^Partition(NodeLimit|Config)|^BadConstraints",
            "asks for resources that its partition, account or QOS does not offer",
            $"{Again} with other --sbatch options or SBATCH_ variables."
        ),
        new(
            "^Invalid(Account|QOS)|NotAllowed|not.permitted",
            "has an account or QOS that may not run in its partition",
            $"{Again} with another --sbatch=--account, --qos or --partition."
        ),
        new(
            "^Partition(Down|Inactive)",
            "is in a partition that starts no jobs",
            $"{Again} with another --sbatch=--partition, or ask an administrator."
        ),
        new(
            "^(QOS|Assoc)Grp(?!.*RunMinutes).*(Minutes|Wall)|^QOSUsageThreshold",
            "would pass the budget of its account or QOS",
            $"{Again} with a shorter --sbatch=--time or another account, or ask for more budget."
        ),
        new("^ReqNodeNotAvail|^NodeDown|^Nodes.required", "waits for nodes that are down, drained or reserved"),
        new("^(QOS|Assoc|Max.*Per(Account|User))", "waits at a limit of its user, account or QOS"),
        new("^Priority", "waits behind jobs of higher priority"),
        new("^Resources", "waits for free nodes"),
        new("^BeginTime", "waits for its start time"),
        new("^Dependency", "waits for another job"),
        new("^Reservation", "waits for its reservation"),
        new("^Licenses", "waits for a licence"),
        new("^SUSPENDED|^STOPPED", "has been paused by Slurm or an administrator"),
    ];

    /// <summary>The reason without its details, such as a list of nodes, which may change at each poll.</summary>
    public string Kind => Text.Split(',', ':')[0];

    /// <summary>Returns the reason of a task with this state and reason in the queue, or null if it has none.</summary>
    public static WaitReason? Of(string state, string reason)
    {
        // A task that has started keeps the reason for which it once waited.
        if (state is "RUNNING" or "COMPLETING" or "CONFIGURING")
        {
            return null;
        }

        if (state is "SUSPENDED" or "STOPPED")
        {
            return new WaitReason(state);
        }

        if (reason is not ("" or "None"))
        {
            return new WaitReason(reason);
        }

        return state is "REQUEUE_HOLD" or "RESV_DEL_HOLD" or "SPECIAL_EXIT" ? new WaitReason(state) : null;
    }

    /// <summary>A line for the user, with the remedy where the job will not start by itself.</summary>
    /// <param name="jobId">The job.</param>
    /// <param name="releaseCommand">The command that releases it from a hold.</param>
    public string Explain(string jobId, string releaseCommand)
    {
        var rule = Array.Find(Rules, rule => Regex.IsMatch(Text, rule.Pattern, RegexOptions.IgnoreCase));
        var cause = $"job {jobId} {rule?.Meaning ?? "waits"} ({Text})";
        if (rule?.Remedy is null)
        {
            return cause;
        }

        var remedy = rule.Remedy.Replace("{release}", releaseCommand, StringComparison.Ordinal);
        return $"warning: {cause}, and will not start by itself. {remedy}";
    }

    private sealed record Rule(string Pattern, string Meaning, string? Remedy = null);
}
