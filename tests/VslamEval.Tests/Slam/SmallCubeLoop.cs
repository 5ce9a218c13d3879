using System.Text.Json.Nodes;

namespace VslamEval.Tests.Slam;

/// <summary>
/// The cube loop at half the size and half the frame rate, which makes every step twice as hard, and a stretch of the
/// same loop in the furnished room. <c>scripts/bench accuracy</c> has the full size.
/// </summary>
public sealed class SmallCubeLoop() : RenderedRuns("sequences/loop")
{
    /// <summary>The evaluation of stereo-ekf on the cube loop. Its log is in the folder "log".</summary>
    public JsonNode Summary { get; private set; } = null!;

    public override async Task InitializeAsync()
    {
        var cubeSetup = Box.Write("loop.xml", SetupIn(scene: "cube"));
        await Box.Tool("render", cubeSetup).OutputAsync();

        var roomSetup = Box.Write("room.xml", SetupIn(scene: "room"));
        await Box.Tool("render", roomSetup, "--frames", "10:30").OutputAsync();

        Summary = await RunAsync("stereo-ekf", "sequences/loop", "log");
    }

    private static string SetupIn(string scene) =>
        $"""
            <setup>
              <scene source="{scene}"/>
              <camera source="bumblebee" width="320" height="240" frameRate="15"/>
              <trajectory source="handheld-loop"/>
              <options antialiasingDepth="2"/>
            </setup>
            """;
}

/// <summary>Lets the test classes of several systems share one rendering of the loop.</summary>
[CollectionDefinition(nameof(SmallCubeLoop))]
public sealed class SmallCubeLoopUsers : ICollectionFixture<SmallCubeLoop>;
