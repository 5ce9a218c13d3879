using System.Text.Json.Nodes;

namespace VslamEval.Tests.Slam;

/// <summary>The cube loop at half the size and half the frame rate, which makes every step twice as hard. `scripts/bench accuracy` has the full size.</summary>
public sealed class SmallCubeLoop() : RenderedRuns("sequences/loop")
{
    /// <summary>Of stereo-ekf, whose log is "log".</summary>
    public JsonNode Summary { get; private set; } = null!;

    public override async Task InitializeAsync()
    {
        const string Rest =
            """<camera source="bumblebee" width="320" height="240" frameRate="15"/><trajectory source="handheld-loop"/><options antialiasingDepth="2"/></setup>""";
        await Box.Tool("render", Box.Write("loop.xml", $"""<setup><scene source="cube"/>{Rest}""")).OutputAsync();
        await Box.Tool("render", Box.Write("room.xml", $"""<setup><scene source="room"/>{Rest}"""), "--frames", "10:30")
            .OutputAsync();
        Summary = await RunAsync("stereo-ekf", "sequences/loop", "log");
    }
}

[CollectionDefinition(nameof(SmallCubeLoop))]
public sealed class SmallCubeLoopUsers : ICollectionFixture<SmallCubeLoop>;
