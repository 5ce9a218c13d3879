using VslamEval.Rendering.PovRay.Language;

namespace VslamEval.Tests.Rendering;

/// <summary>The limits of POV-Ray source.</summary>
public sealed class SceneLimitTests : IDisposable
{
    private readonly Sandbox _box = new();

    [Theory]
    [InlineData("#declare ", "x", 2_097_153, 2, "limit of 2,097,152 characters")]
    [InlineData("#declare A = ", "1", 2_097_153, 2, "limit of 2,097,152 characters")]
    [InlineData("#debug \"", "x\n", 1_100_000, 2, "limit of 2,097,152 characters")]
    [InlineData("", "union {\n", 3000, 2002, "limit of 2,000 levels")]
    [InlineData("", "(\n", 3000, 2002, "limit of 2,000 levels")]
    [InlineData("", "#if (1)\n", 3000, 2002, "limit of 2,000 levels")]
    public void Source_beyond_a_limit_is_refused_at_its_line(
        string start,
        string piece,
        int count,
        int line,
        string cause
    )
    {
        var path = _box.WriteRepeated("scene.pov", $"#version 3.7;\n{start}", piece, count, "");

        Bulk.IsRefused(() => SceneText.Read(path)!.Lexemes().Count(), $"{path}:{line}", cause);
    }

    [Theory]
    [InlineData("triangle{<0,0,0>,<1,0,0>,<0,1,0>}")]
    [InlineData("#if (A) union { #else merge { #end triangle { 0, x, y } } ")]
    public void A_line_of_megabytes_is_read_and_branches_do_not_add_up_to_nesting(string piece)
    {
        const int Count = 100_000;
        var path = _box.WriteRepeated("scene.pov", "", piece, Count, "");

        Assert.Equal(Count, SceneText.Read(path)!.Words().Count(word => word == "triangle"));
    }

    public void Dispose() => _box.Dispose();
}
