namespace VslamEval.Tests.Rendering;

/// <summary>A path of kilometres, whose positions a mesh of floats cannot hold in one piece.</summary>
public sealed class LongPathTests : IDisposable
{
    private readonly Sandbox _box = new();

    [Theory]
    [InlineData("each")]
    [InlineData("shared")]
    public async Task A_marker_on_the_axis_stays_in_the_centre_at_both_ends(string parse)
    {
        const string Marker = $"sphere {{ 0, 0.02 {Renders.Glow} }}";
        _box.Write(
            "scene.pov",
            $$"""
            {{Renders.Linear}}
            object { {{Marker}} translate <0.3, 0.2, 1.1> }
            object { {{Marker}} translate <3000.7, 30.1, -1499.2> }
            """
        );

        var result = await _box.RenderAsync(
            camera: """type="mono" width="64" height="48" fx="500" fy="500" cx="31.5" cy="23.5" frameRate="1" """,
            lens: """<distortion model="radialTangential" k1="-0.1"/>""",
            keyframes: """
            <keyframe time="0" x="0.3" y="0.1" z="0.2" lookAt="0.3 5 0.2"/>
            <keyframe time="1" x="3000.7" y="-1500.2" z="30.1" lookAt="3000.7 5 30.1"/>
            """,
            options: $"antialiasing=\"full\" parse=\"{parse}\""
        );

        var centre = new Pixel(31.5, 23.5);
        Near.Equal(centre, Renders.Blob(result.Sequence.LeftGrey(frame: 0), centre, reach: 20).Centroid, 0.02);
        Near.Equal(centre, Renders.Blob(result.Sequence.LeftGrey(frame: 1), centre, reach: 20).Centroid, 0.02);
    }

    public void Dispose() => _box.Dispose();
}
