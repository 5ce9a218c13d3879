using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using VslamEval.Steps;
using VslamEval.Tests.Native;

namespace VslamEval.Tests.Manual;

/// <summary>
/// Follows docs/tutorial.md as a reader would: it saves the page's files, and runs the page's commands.
/// </summary>
[Trait("Category", Peers.Category)]
[Collection(nameof(InstalledClients))]
public sealed partial class TutorialTests(InstalledClients installed) : IDisposable
{
    private readonly Sandbox _home = new();

    [Fact]
    public async Task The_tutorials_commands_find_template_drift_and_mend_it_in_both_languages()
    {
        var script = ScriptOf(new MarkdownPage(Path.Combine(Sandbox.Checkout, "docs/tutorial.md")));

        await RunInHomeAsync(script);

        AssertFinding(drifting: "logs/refreshed", mended: "logs/kept");
        AssertFinding(drifting: "logs/cpp-refreshed", mended: "logs/cpp-kept");
        Assert.True(File.Exists(_home["tutorial/comparison/report.html"]));
    }

    public void Dispose() => _home.Dispose();

    /// <summary>One shell script of the page's <c>sh</c> blocks, and of the files that it says to save.</summary>
    private static string ScriptOf(MarkdownPage page)
    {
        var script = new StringBuilder();
        foreach (var block in page.CodeBlocks)
        {
            var file = FileToSave().Match(block.LineBefore);
            if (file.Success)
            {
                var saveCommand = $"cat > {file.Groups["name"].Value} <<'END'\n{block.Code}END\n";
                script.Append(saveCommand);
            }
            else if (block.Language == "sh")
            {
                script.Append(block.Code);
            }
        }

        return script.ToString();
    }

    [GeneratedRegex(@"[Ss]ave .*as `(?<name>[\w.]+)`:$")]
    private static partial Regex FileToSave();

    /// <summary>Runs a script in a home folder where all is installed that the tutorial asks for.</summary>
    private async Task RunInHomeAsync(string script)
    {
        Directory.CreateSymbolicLink(_home[".local"], installed.Box["prefix"]);
        var tool = Path.Combine(AppContext.BaseDirectory, "vslameval.dll");
        var definition = $"vslameval() {{ dotnet '{tool}' \"$@\"; }}\n";
        var searchPath = $"{installed.Box["venv/bin"]}:{Environment.GetEnvironmentVariable("PATH")}";

        await _home
            .Command("bash", "-euo", "pipefail", _home.Write("tutorial.sh", definition + script))
            .WithEnvironmentVariables(variables => variables.Set("HOME", _home.Root).Set("PATH", searchPath))
            .OutputAsync();
    }

    /// <summary>Holds a pair of runs to what the page says of them.</summary>
    private void AssertFinding(string drifting, string mended)
    {
        var before = SummaryOf(drifting);
        var after = SummaryOf(mended);

        // The tracks start as well as whole pixels allow, and only those with refreshed patches drift away.
        var driftingErrors = MeanErrorByFrame(drifting);
        Assert.InRange(driftingErrors[1], 0.3, 0.6);
        Assert.InRange(driftingErrors[^1], 5, 10);
        Assert.InRange(MeanErrorByFrame(mended)[^1], 0.3, 1.5);

        // The page quotes 4.61 and 0.676 px, and 23.0 and 3.40 mm. Other versions of OpenCV may pick other corners.
        Assert.InRange(before.Number("measurements.error.mean"), 3.5, 6);
        Assert.InRange(after.Number("measurements.error.mean"), 0.4, 0.9);
        Assert.InRange(before.Number("trajectory.ate.rmse"), 0.015, 0.035);
        Assert.InRange(after.Number("trajectory.ate.rmse"), 0.001, 0.006);

        // The map is not the cause.
        Assert.Equal(before.Number("map.error.mean"), after.Number("map.error.mean"), tolerance: 1e-9);
    }

    private double[] MeanErrorByFrame(string log)
    {
        var table = _home[$"tutorial/{log}/evaluation/data/measurements-by-frame.dat"];
        return [.. DataFile.Read(table, "mean").Select(row => row[0])];
    }

    private JsonNode SummaryOf(string log) => JsonNode.Parse(_home.Read($"tutorial/{log}/evaluation/summary.json"))!;
}
