using System.Text.Json.Nodes;

namespace VslamEval.Tests.Slam;

/// <summary>The cube loop at half the size and half the frame rate, which makes every step twice as hard. `scripts/bench accuracy` has the full size.</summary>
public sealed class SmallCubeLoop : IAsyncLifetime
{
    public Sandbox Box { get; } = new();

    /// <summary>Of stereo-ekf, whose log is "log".</summary>
    public JsonNode Summary { get; private set; } = null!;

    public async Task InitializeAsync()
    {
        const string Rest = """<camera source="bumblebee" width="320" height="240" frameRate="15"/><trajectory source="handheld-loop"/></setup>""";
        await Box.Tool("render", Box.Write("loop.xml", $"""<setup><scene source="cube"/>{Rest}""")).OutputAsync();
        await Box.Tool("render", Box.Write("room.xml", $"""<setup><scene source="room"/>{Rest}"""), "--frames", "10:30").OutputAsync();
        Summary = await RunAsync("stereo-ekf", "sequences/loop", "log");
    }

    public async Task<JsonNode> RunAsync(string system, string sequence, string log, params string[] options)
    {
        await Box.Tool(["run", sequence, "--system", system, .. options.Contains("--noise") ? [] : (string[])["--noise", "2"], "--out", log, .. options]).OutputAsync();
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
        var original = Sequence.Load(Box["sequences/loop"]);
        var copy = original with { Folder = Box[name], Frames = [.. original.Frames.Take(frames)] };
        foreach (var file in copy.Frames.Select(frame => frame.Image).Concat(Paths.FilesBelow(original.TruthFolder).Where(_ => withTruth).Select(file => $"truth/{file}")))
        {
            Paths.CreateParent(Path.Combine(copy.Folder, file));
            File.Copy(Path.Combine(original.Folder, file), Path.Combine(copy.Folder, file));
        }

        copy.Save();
        return copy;
    }
}

[CollectionDefinition(nameof(SmallCubeLoop))]
public sealed class SmallCubeLoopUsers : ICollectionFixture<SmallCubeLoop>;
