using VslamEval.Files;
using VslamEval.Rendering.PovRay.Copying;
using VslamEval.Rendering.Setups;

namespace VslamEval.Tests.Rendering;

/// <summary>A scene's file is found under every ending that POV-Ray itself would append.</summary>
public sealed class FileEndingTests : IDisposable
{
    private readonly Sandbox _box = new();

    [Fact]
    public async Task Files_with_upper_case_endings_render_however_their_names_reach_POV_Ray()
    {
        // Each of the three files gives one channel its value. The file "tint" would stand in for "tint.INC".
        File.WriteAllBytes(
            _box["leaf.PNG"],
            MadeImages.Png(
                1,
                1,
                bitDepth: 8,
                isColour: true,
                [
                    [255, 0, 0],
                ]
            )
        );
        _box.Write("map7.PPM", "P3\n1 1\n255\n0 255 0\n");
        _box.Write("tint.INC", "#declare Blue = 1;");
        _box.Write("tint", "#declare Blue = 0;");
        _box.Write(
            "scene.pov",
            Renders.Linear
                + """
                #declare Part = "tint";
                #include Part
                plane {
                  -z, -2
                  pigment {
                    average
                    pigment_map {
                      [1 image_map { png "leaf" }]
                      [1 image_map { ppm concat("map", str(7, 0, 0)) }]
                      [1 rgb <0, 0, Blue>]
                    }
                  }
                  finish { ambient 0 diffuse 0 emission 3.1 }
                }
                """
        );

        var result = await _box.RenderAsync();

        Assert.All(result.Colours(), channel => Assert.Equal(255, channel));
    }

    [Theory]
    [InlineData("#include", "INC")]
    [InlineData("tga", "TGA")]
    [InlineData("jpeg", "JPG")]
    [InlineData("jpeg", "JPEG")]
    [InlineData("tiff", "tiff")]
    [InlineData("tiff", "TIF")]
    [InlineData("bmp", "bmp")]
    [InlineData("iff", "iff")]
    [InlineData("pot", "GIF")]
    [InlineData("pgm", "PGM")]
    [InlineData("exr", "EXR")]
    [InlineData("hdr", "HDR")]
    [InlineData("df3", "DF3")]
    [InlineData("ttf", "TTF")]
    public void A_file_of_any_kind_is_copied_from_a_library(string keyword, string ending)
    {
        _box.Write($"library/part.{ending}", "");

        Assert.Equal([$"part.{ending}", "scene.pov"], CopiedFiles($"{keyword} \"part\""));
    }

    [Fact]
    public void A_file_that_POV_Ray_would_not_read_stays_out_of_the_copy_and_so_of_the_fingerprint()
    {
        string[] files = ["leaf.png", "leaf.PNG", "leaf.bmp", "title.BMP"];
        foreach (var file in files)
        {
            _box.Write($"home/{file}", "");
        }

        Assert.Equal(["leaf.png", "scene.pov"], CopiedFiles("""png "leaf" #debug "title" #declare Name = "leaf";"""));
    }

    public void Dispose() => _box.Dispose();

    private List<string> CopiedFiles(string source)
    {
        var scene = new Scene(_box.Write("home/scene.pov", source), 1, [], []);
        new SceneFiles(scene, [_box["library"]]).CopyTo(_box["copy"]);
        return [.. Paths.FilesBelow(_box["copy"]).Order(StringComparer.Ordinal)];
    }
}
