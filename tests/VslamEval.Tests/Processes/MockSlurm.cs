using CliWrap;

namespace VslamEval.Tests.Processes;

/// <summary>
/// Shell scripts that stand in for Slurm. Each call of squeue prints the next line of a plan. After the last one it
/// runs the tasks, unless the job is to stay. Each script leaves its environment in <c>slurm/NAME.env</c>.
/// </summary>
internal sealed class MockSlurm
{
    public const string JobId = "41";

    private const string Preamble = """
        #!/bin/sh
        cd "$(dirname "$0")" || exit 9
        env > "$(basename "$0").env"

        """;

    private const string Sbatch = $$"""
        echo "$@" >> submitted
        while [ -e sbatch.blocked ]; do sleep 0.05; done
        while [ "${1#-}" != "$1" ]; do shift; done
        printf '%s\n' "$@" > task
        echo "Welcome to the cluster"
        echo {{JobId}}
        """;

    private const string Squeue = $$"""
        [ -e task ] || exit 0
        echo >> looks
        while [ -e squeue.blocked ]; do sleep 0.05; done
        line=$(sed -n "$(($(wc -l < looks)))p" plan)
        [ -z "$line" ] && [ -e stays ] && line=$(tail -n 1 plan)
        if [ -z "$line" ]; then
          while read -r word; do set -- "$@" "$word"; done < task
          while [ "${1#-}" != "$1" ]; do shift; done
          SLURM_ARRAY_TASK_ID=0 sh "$@" > task.txt 2>&1
          rm task
        elif [ "${SQUEUE_STATES:-PENDING}" = PENDING ] && [ -z "$SQUEUE_PARTITION" ]; then
          echo "{{JobId}}_[0] $line"
        fi
        """;

    private const string Scancel = """
        echo "$@" >> cancelling
        while [ -e scancel.blocked ]; do sleep 0.05; done
        [ -n "$SCANCEL_STATE" ] || rm task
        """;

    private readonly Sandbox _box;

    /// <param name="box">The sandbox, which also gets a <see cref="TinySetup"/>.</param>
    /// <param name="plan">The state and the reason that each call of squeue shows.</param>
    public MockSlurm(Sandbox box, params string[] plan)
    {
        _box = box;
        TinySetup.WriteTo(box);
        box.Write("slurm/plan", string.Concat(plan.Select(line => line + "\n")));
        WriteProgram("sbatch", Sbatch);
        WriteProgram("squeue", Squeue);
        WriteProgram("scancel", Scancel);
    }

    public bool HasJob => Has("task");

    /// <summary>Whether a file has been left, such as <c>submitted</c>, <c>looks</c> or <c>cancelling</c>.</summary>
    public bool Has(string name) => File.Exists(_box[$"slurm/{name}"]);

    public string[] Lines(string name) => Has(name) ? File.ReadAllLines(_box[$"slurm/{name}"]) : [];

    /// <summary>Keeps the job in the last state of the plan for good.</summary>
    public void KeepJobWaiting() => _box.Write("slurm/stays", "");

    /// <summary>Makes a program hang, as it does when the controller is slow.</summary>
    public void Block(string program) => _box.Write($"slurm/{program}.blocked", "");

    public void Unblock(string program) => File.Delete(_box[$"slurm/{program}.blocked"]);

    /// <summary>A render of one task into the folder <c>s</c>, with the user's variables.</summary>
    public Command Render(Dictionary<string, string?> variables, params string[] options)
    {
        variables["PATH"] = $"{_box["slurm"]}:{Environment.GetEnvironmentVariable("PATH")}";
        return _box.Tool(["render", TinySetup.File, "--out", "s", "--executor", "slurm", "--tasks", "1", .. options])
            .WithEnvironmentVariables(variables);
    }

    private void WriteProgram(string name, string script)
    {
        var path = _box.Write($"slurm/{name}", $"{Preamble}{script}\n");
        if (!OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(path, UnixFileMode.UserRead | UnixFileMode.UserExecute);
        }
    }
}
