using System.Diagnostics;
using CliWrap;

namespace VslamEval.Tests.Processes;

/// <summary>A real Slurm of one node, and a sandbox with a small setup that has been rendered locally.</summary>
public sealed class TestCluster : IAsyncLifetime
{
    public const string SetupFile = "setup.xml";

    /// <summary>The folder of the local render, which is the oracle for all that is rendered in shards.</summary>
    public const string LocalRender = "local";

    private const string Setup = """
        <setup name="s">
          <scene source="cube"/>
          <camera source="bumblebee" width="64" height="48" frameRate="11.5"/>
          <trajectory source="sideways-pass"/>
          <options antialiasing="off"/>
        </setup>
        """;

    /// <summary>Holds the cluster's state, and in <c>bin</c> the Slurm programs that talk to it.</summary>
    private readonly string _slurmFolder = Directory.CreateTempSubdirectory("vslameval-").FullName;

    /// <summary>The script that runs Slurm's daemons until its standard input closes.</summary>
    private Process? _daemons;

    public Sandbox Box { get; } = new();

    /// <summary>Prepares a call of the tool that finds this cluster's Slurm first on its PATH.</summary>
    public Command Tool(params string[] arguments)
    {
        var searchPath = $"{_slurmFolder}/bin:{Environment.GetEnvironmentVariable("PATH")}";
        return Box.Tool(arguments).WithEnvironmentVariables(variables => variables.Set("PATH", searchPath));
    }

    /// <summary>Runs one of Slurm's programs on this cluster, and returns its output.</summary>
    public Task<string> SlurmAsync(string program, params string[] arguments) =>
        Box.Command($"{_slurmFolder}/bin/{program}", arguments).OutputAsync();

    public async Task InitializeAsync()
    {
        var script = Path.Combine(Sandbox.Checkout, "tests/slurm/cluster");
        var startInfo = new ProcessStartInfo(script, [_slurmFolder])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        _daemons = Process.Start(startInfo)!;

        // The local render runs while the daemons start.
        Box.Write(SetupFile, Setup);
        await Box.Tool("render", SetupFile, "--out", LocalRender).OutputAsync();

        var firstLine = await _daemons.StandardOutput.ReadLineAsync();
        if (firstLine != "ready")
        {
            Assert.Fail(await _daemons.StandardError.ReadToEndAsync());
        }
    }

    public async Task DisposeAsync()
    {
        _daemons!.StandardInput.Close();
        await _daemons.WaitForExitAsync();
        _daemons.Dispose();

        Directory.Delete(_slurmFolder, recursive: true);
        Box.Dispose();
    }
}
