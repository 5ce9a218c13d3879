using System.Text;
using VslamEval.Files;
using VslamEval.Rendering.Setups;

namespace VslamEval.Tests.Rendering;

/// <summary>Reading setup files: as people save them, with their mistakes, and from repositories.</summary>
public sealed class SetupTests : IDisposable
{
    private const char ByteOrderMark = '\uFEFF';
    private const char TypesetMinus = '\u2212';

    private const string Clean = """
        <setup version="1" name="café">
          <scene source="cube"/>
          <camera source="bumblebee" shutter="0.025"/>
          <trajectory>
            <keyframe time="0" x="-0.5" y="0" z="0" lookAt="0.5 3 0"/>
            <keyframe time="1.5" x="1" y="0" z="0" lookAt="0 3 0"/>
          </trajectory>
          <options blurSamples="4"/>
        </setup>
        """;

    private readonly Sandbox _box = new();

    [Theory]
    [InlineData("bom")]
    [InlineData("utf-16")]
    [InlineData("utf-16 big-endian without a mark")]
    [InlineData("utf-16 declared as utf-8")]
    [InlineData("utf-8 declared as utf-16")]
    [InlineData("declared code page")]
    [InlineData("crlf, tabs and leading blank lines")]
    [InlineData("decimal commas and typeset minus")]
    public void A_file_as_people_save_it_reads_like_the_clean_one(string form)
    {
        File.WriteAllBytes(_box["saved.xml"], CleanSavedAs(form));
        var clean = _box.WriteSetup(Clean);

        var saved = Setup.Load(_box["saved.xml"], Repository.Open());

        Assert.Equal(clean.Name, saved.Name);
        Assert.Equal(clean.Camera, saved.Camera);
        Assert.Equal(clean.Options, saved.Options);
        Assert.Equal(clean.Trajectory.Keyframes, saved.Trajectory.Keyframes);
    }

    [Theory]
    [InlineData(
        "\"bumblebee\"",
        "\"bumblebe\"",
        "3: no camera named \"bumblebe\". Did you mean \"bumblebee\"? `vslameval list cameras` shows them all."
    )]
    [InlineData("\"cube\"", "\"gone.pov\"", "2: no scene file")]
    [InlineData("shutter=", "shuter=", "3: <camera> has no attribute \"shuter\". Did you mean \"shutter\"?")]
    [InlineData("<options", "<option", "8: <setup> holds no element <option>. Did you mean \"options\"?")]
    [InlineData("version=\"1\"", "version=\"2\"", "1: this <setup> is of version 2")]
    [InlineData("0.025", "25", "3: a shutter of 25 s is longer than a frame")]
    [InlineData("0.025", "25ms", "3: shutter=\"25ms\" is not a finite number")]
    [InlineData("x=\"1\"", "x=\"1,250\"", "6: x=\"1,250\" could mean 1.250 or 1250")]
    [InlineData("shutter=", "width=\"0\" shutter=", "3: width=\"0\" is out of range")]
    [InlineData(
        "shutter=",
        "fx=\"400\" fieldOfView=\"60\" shutter=",
        "3: <camera> has both fieldOfView and a focal length"
    )]
    [InlineData("time=\"1.5\"", "time=\"0\"", "6: the keyframe at 0 s does not come after")]
    [InlineData("time=\"1.5\"", "time=\"1500000\"", "4: the trajectory makes 45000001 frames")]
    [InlineData("\"0 3 0\"", "\"1 0 5\"", "6: lookAt is the camera's own position, or straight above")]
    [InlineData(" lookAt=\"0 3 0\"", "", "6: a keyframe needs exactly one orientation")]
    [InlineData("café", "../up", "1: the name \"../up\" cannot be a folder's name")]
    [InlineData("<scene source=\"cube\"/>", "<scene>cube</scene>", "2: stray text \"cube\"")]
    [InlineData("</trajectory>", "", "9: this is not well-formed XML")]
    public void A_mistake_is_named_with_its_line(string right, string wrong, string expected)
    {
        var mistaken = Clean.Replace(right, wrong);

        var error = Assert.Throws<InputException>(() => _box.WriteSetup(mistaken));

        Assert.Contains("setup.xml:" + expected, error.Message);
    }

    [Fact]
    public void The_papers_camera_has_65_degrees_and_overrides_apply_to_it()
    {
        var camera = _box.WriteSetup(Clean).Camera;

        Assert.Equal((640, 480), (camera.Width, camera.Height));
        Assert.Equal((319.5, 239.5), (camera.Cx, camera.Cy));
        Assert.Equal(0.12, camera.Baseline);
        Assert.Equal(0.025, camera.Shutter);

        // The oracle is 320 / tan(65° / 2).
        Assert.Equal(502.3, camera.Fx, tolerance: 0.01);

        var withOverrides = Clean.Replace("shutter=", "type=\"mono\" width=\"320\" cy=\"100\" shutter=");
        var changed = _box.WriteSetup(withOverrides).Camera;

        // The field of view stays, so the focal length and the centre follow the width.
        Assert.False(changed.IsStereo);
        Assert.Equal(camera.Fx / 2, changed.Fx);
        Assert.Equal(159.5, changed.Cx);
        Assert.Equal(100, changed.Cy);
    }

    [Fact]
    public void A_users_repository_comes_before_the_bundled_one_and_its_mistakes_name_its_own_file()
    {
        const string OwnCamera = """<camera type="mono" width="10" height="10" fieldOfView="90"/>""";
        var cameraFile = _box.Write("mine/cameras/bumblebee.xml", OwnCamera);
        var setupFile = _box.Write("setup.xml", Clean);
        Setup Load() => Setup.Load(setupFile, Repository.Open(_box["mine"]));

        Assert.Equal(5, Load().Camera.Fx, tolerance: 1e-12);

        File.WriteAllText(cameraFile, "<camera type=\"mono\"\n width=\"ten\"/>");
        var error = Assert.Throws<InputException>(Load);

        Assert.StartsWith($"{cameraFile}:2: width=\"ten\"", error.Message);
    }

    public void Dispose() => _box.Dispose();

    private static byte[] CleanSavedAs(string form)
    {
        return form switch
        {
            "bom" => Encoding.UTF8.GetBytes(ByteOrderMark + Clean),
            "utf-16" => Encoding.Unicode.GetBytes(ByteOrderMark + Clean),
            "utf-16 big-endian without a mark" => Encoding.BigEndianUnicode.GetBytes(Clean),
            "utf-16 declared as utf-8" => Encoding.Unicode.GetBytes(ByteOrderMark + CleanDeclaredAs("utf-8")),
            "utf-8 declared as utf-16" => Encoding.UTF8.GetBytes(CleanDeclaredAs("utf-16")),
            "declared code page" => Encoding.Latin1.GetBytes(CleanDeclaredAs("windows-1252")),
            "crlf, tabs and leading blank lines" => Encoding.UTF8.GetBytes(
                WithCrlfAndTabs("\n\n" + CleanDeclaredAs("utf-8"))
            ),
            "decimal commas and typeset minus" => Encoding.UTF8.GetBytes(WithTypesetNumbers(Clean)),
            _ => throw new ArgumentOutOfRangeException(nameof(form)),
        };
    }

    private static string CleanDeclaredAs(string encoding) =>
        $"<?xml version=\"1.0\" encoding=\"{encoding}\"?>\n{Clean}";

    private static string WithCrlfAndTabs(string text) => text.Replace("\n", "\r\n").Replace("  ", "\t");

    private static string WithTypesetNumbers(string text) => text.Replace('.', ',').Replace("\"-", $"\"{TypesetMinus}");
}
