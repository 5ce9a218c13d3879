using System.Text.Json.Nodes;

namespace VslamEval.Tests.Slam;

/// <summary>A sequence that is rendered once, for many runs on it and on copies of it.</summary>
public abstract class RenderedRuns(string folder) : IAsyncLifetime
{
    public Sandbox Box { get; } = new();

    public abstract Task InitializeAsync();

    public async Task<JsonNode> RunAsync(string system, string sequence, string log, params string[] options)
    {
        await Box.Tool([
                "run",
                sequence,
                "--system",
                system,
                .. options.Contains("--noise") ? [] : (string[])["--noise", "2"],
                "--out",
                log,
                .. options,
            ])
            .OutputAsync();
        return await Box.JsonAsync("evaluate", log, "--only", "summary");
    }

    public List<LogFrame> Frames(string log)
    {
        using var reader = LogReader.Open(Box[log]);
        return [.. reader.ReadFrames()];
    }

    public Task DisposeAsync()
    {
        Box.Dispose();
        return Task.CompletedTask;
    }

    internal Sequence Copy(string name, int frames, bool withTruth)
    {
        var original = Sequence.Load(Box[folder]);
        var copy = original with { Folder = Box[name], Frames = [.. original.Frames.Take(frames)] };
        foreach (
            var file in copy
                .Frames.Select(frame => frame.Image)
                .Concat(Paths.FilesBelow(original.TruthFolder).Where(_ => withTruth).Select(file => $"truth/{file}"))
        )
        {
            Paths.CreateParent(Path.Combine(copy.Folder, file));
            File.Copy(Path.Combine(original.Folder, file), Path.Combine(copy.Folder, file));
        }

        copy.Save();
        return copy;
    }
}
