using VslamEval.Files;
using VslamEval.Rendering.Sequences;
using VslamEval.Sequences;

namespace VslamEval.Tests.Rendering;

/// <summary>Many views as the tiles of one image, from one parse of the scene.</summary>
public sealed class SharedParseTests : IDisposable
{
    private readonly Sandbox _box = new();

    [Fact]
    public async Task Views_that_share_a_parse_look_as_single_ones_do_whichever_views_they_share_it_with()
    {
        // The oracle is POV-Ray's own pinhole camera, which renders the views that are parsed one by one.
        var each = await RenderRoomAsync("each", new RenderRequest(_box["each"]));
        var shared = await RenderRoomAsync("shared", new RenderRequest(_box["shared"]));

        var differences = new List<int>();
        for (var frame = 0; frame < 5; frame++)
        {
            var imagePairs = each.ReadImages(frame, PixelFormat.Rgb).Zip(shared.ReadImages(frame, PixelFormat.Rgb));
            foreach (var (fromOwnParse, fromSharedParse) in imagePairs)
            {
                differences.AddRange(Renders.Differences(fromOwnParse.Pixels, fromSharedParse.Pixels));
            }
        }

        Assert.InRange(differences.Count(difference => difference > 1), 0, differences.Count / 1000);

        // Rendered in two parts, the views get other tiles, and must still come out the same to the byte.
        await RenderRoomAsync("shared", new RenderRequest(_box["parts"]) { FirstFrame = 2 });
        await RenderRoomAsync("shared", new RenderRequest(_box["parts"]) { EndFrame = 2 });

        Assert.Equal(ContentHash.OfFolder(_box["shared"]), ContentHash.OfFolder(_box["parts"]));
    }

    [Fact]
    [Trait("Category", LongTests.Category)]
    public async Task A_slow_scene_is_parsed_a_few_times_however_many_views_it_has()
    {
        // Each parse appends a mark to a file outside its own copy. The path is in two pieces, so that it is not made
        // relative when the scene is copied.
        var outside = Directory.CreateTempSubdirectory("vslameval-").FullName;
        var marksFile = Path.Combine(outside, "marks");
        _box.Write(
            "scene.pov",
            Renders.Linear
                + $$"""
                #for (Turn, 1, 6e6) #declare Idle = sqrt(Turn); #end
                #fopen Marks concat("/", "{{marksFile[1..]}}") append #write (Marks, "x") #fclose Marks
                background { rgb 1 }
                """
        );
        _box.Write(
            "setup.xml",
            """
            <setup>
              <scene source="scene.pov"/>
              <camera source="bumblebee" width="32" height="24"/>
              <trajectory source="sideways-pass"/>
            </setup>
            """
        );

        await _box.Tool("render", "setup.xml", "--trust-scene", "--out", "s")
            .WithEnvironmentVariables(variables => variables.Set("XDG_DATA_HOME", _box["data"]))
            .OutputAsync();

        // One parse checks the scene, and one renders all views, down to the very last.
        var lastRightImage = Sequence.Load(_box["s"]).ReadImages(60, PixelFormat.Grey)[1];
        Assert.Equal("xx", await File.ReadAllTextAsync(marksFile));
        Assert.Equal(255, lastRightImage.Pixels.Min());
        Directory.Delete(outside, recursive: true);
    }

    public void Dispose() => _box.Dispose();

    private Task<Sequence> RenderRoomAsync(string parse, RenderRequest request)
    {
        var text = $"""
            <setup>
              <scene source="room"/>
              <camera source="bumblebee" width="96" height="72" cx="50.2" frameRate="0.4"/>
              <trajectory source="handheld-loop"/>
              <options parse="{parse}"/>
            </setup>
            """;
        return Renders.RenderSequenceAsync(_box.WriteSetup(text, $"{parse}.xml"), request);
    }
}
