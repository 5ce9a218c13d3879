using VslamEval.Files;
using VslamEval.Logs;

namespace VslamEval.Tests.Core;

/// <summary>Results that meet other results, and the user's files, in their folder.</summary>
public sealed class OutputFolderTests : IDisposable
{
    private readonly Sandbox _box = new();

    [Fact]
    public void A_result_replaces_its_own_kind_and_leaves_another_kind_alone()
    {
        Publish("first", "images/0.png", "images/1.png", "sequence.xml");
        Publish("preview", "preview.png");
        Assert.Equal("first", _box.Read("out/images/1.png"));

        Publish("second", "images/0.png", "sequence.xml");
        Publish("preview", "preview.png");

        string[] expected = [".vslameval-files.xml", "images/0.png", "preview.png", "sequence.xml"];
        Assert.Equal(expected, Paths.FilesBelow(_box["out"]));
        Assert.Equal("second", _box.Read("out/images/0.png"));
    }

    [Fact]
    public void A_name_that_another_kind_of_result_has_is_refused()
    {
        Publish("score", "report.html", "summary.json");

        var error = Assert.Throws<InputException>(() => Publish("comparison", "report.html", "comparison.json"));

        Assert.Contains("report.html: this command did not write that file", error.Message);
        Assert.Equal("score", _box.Read("out/report.html"));
    }

    [Theory]
    [InlineData("first")]
    [InlineData(null)]
    public void A_link_in_place_of_a_result_is_set_aside(string? targetText)
    {
        Publish("first", "summary.json");
        File.Delete(_box["out/summary.json"]);
        File.CreateSymbolicLink(_box["out/summary.json"], _box["target"]);
        if (targetText is not null)
        {
            _box.Write("target", targetText);
        }

        var warnings = Publish("second", "summary.json");

        Assert.Equal("set-aside", Assert.Single(warnings).Code);
        Assert.Equal(_box["target"], new FileInfo(_box["out/summary.edited.json"]).LinkTarget);
        Assert.Equal("second", _box.Read("out/summary.json"));
    }

    [Theory]
    [InlineData(ProcessRecord.FileName)]
    [InlineData(ProcessRecord.OutputFileName)]
    [InlineData(ProcessRecord.ExperimentFileName)]
    public async Task A_run_refuses_a_log_folder_that_has_the_users_file_under_one_of_its_names(string name)
    {
        MadeSequence.Still(_box["s"], frames: 2);
        var file = _box.Write($"log/{name}", "my notes");

        var refused = await _box.Tool("run", "s", "--out", "log", "--", "true").EndsWithAsync(exitCode: 2);

        Assert.Contains($"{name}: `run` did not write this file", refused.StandardError);
        Assert.Equal("my notes", await File.ReadAllTextAsync(file));
    }

    [Theory]
    [InlineData(ProcessRecord.FileName)]
    [InlineData(ProcessRecord.OutputFileName)]
    [InlineData(ProcessRecord.ExperimentFileName)]
    public async Task A_batch_refuses_a_runs_folder_that_has_the_users_file_under_one_of_its_names(string name)
    {
        MadeSequence.Still(_box["s"], frames: 2);
        _box.Write(
            "b.xml",
            """<batch><sequence source="s"/><system label="mine"><command program="true"/></system></batch>"""
        );
        var plan = await _box.JsonAsync("batch", "b.xml", "--dry-run");
        var file = _box.Write(Path.Combine((string)plan["runs"]![0]!["folder"]!, name), "my notes");

        var refused = await _box.Tool("batch", "b.xml").EndsWithAsync(exitCode: 2);

        Assert.Contains($"{name}: `run` did not write this file", refused.StandardError);
        Assert.Equal("my notes", await File.ReadAllTextAsync(file));
    }

    public void Dispose() => _box.Dispose();

    /// <summary>Publishes files that all hold one text. The last of them marks the result as whole.</summary>
    private List<Warning> Publish(string text, params string[] names)
    {
        using var output = new OutputFolder(_box["out"]);
        foreach (var name in names)
        {
            File.WriteAllText(output[name], text);
        }

        return output.Publish(names[^1]);
    }
}
