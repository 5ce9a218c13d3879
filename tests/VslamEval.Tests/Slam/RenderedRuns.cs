using System.Text.Json.Nodes;
using VslamEval.Files;
using VslamEval.Sequences;

namespace VslamEval.Tests.Slam;

/// <summary>A sequence that is rendered once, for many runs on it and on copies of it.</summary>
/// <param name="folder">Where in the sandbox <see cref="InitializeAsync"/> renders it.</param>
public abstract class RenderedRuns(string folder) : IAsyncLifetime
{
    public Sandbox Box { get; } = new();

    public abstract Task InitializeAsync();

    /// <summary>
    /// Runs a system on a sequence, and returns the summary of its evaluation. The images get a noise of 2 grey levels
    /// unless the options name another.
    /// </summary>
    public async Task<JsonNode> RunAsync(string system, string sequence, string log, params string[] options)
    {
        string[] defaultNoise = options.Contains("--noise") ? [] : ["--noise", "2"];
        string[] arguments = ["run", sequence, "--system", system, .. defaultNoise, "--out", log, .. options];
        await Box.Tool(arguments).OutputAsync();
        return await Box.JsonAsync("evaluate", log, "--only", "summary");
    }

    /// <summary>Reads a log of the sandbox.</summary>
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

    /// <summary>Copies the first frames of the sequence to another folder of the sandbox.</summary>
    internal Sequence Copy(string name, int frames, bool withTruth)
    {
        var original = Sequence.Load(Box[folder]);
        var copy = original with { Folder = Box[name], Frames = [.. original.Frames.Take(frames)] };
        var files = copy.Frames.Select(frame => frame.Image).ToList();
        if (withTruth)
        {
            files.AddRange(Paths.FilesBelow(original.TruthFolder).Select(file => $"truth/{file}"));
        }

        foreach (var file in files)
        {
            var target = Path.Combine(copy.Folder, file);
            Paths.CreateParent(target);
            File.Copy(Path.Combine(original.Folder, file), target);
        }

        copy.Save();
        return copy;
    }

    /// <summary>Copies the first frames with their truth, and makes a stretch of them evenly dark.</summary>
    internal Sequence CopyWithDarkness(string name, int frames, int firstDarkFrame, int darkFrames)
    {
        const int DarkGrey = 10;
        var copy = Copy(name, frames, withTruth: true);
        var darkStretch = copy with { Frames = [.. copy.Frames.Skip(firstDarkFrame).Take(darkFrames)] };
        darkStretch.WithImages((_, _, _, _) => DarkGrey);
        return copy;
    }
}
