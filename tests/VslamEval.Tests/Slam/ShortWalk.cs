using System.Text.Json.Nodes;

namespace VslamEval.Tests.Slam;

/// <summary>
/// The experiment of Civera, Davison and Montiel in four seconds, in the cube: the camera is still, then turns, and
/// then walks too. <c>scripts/bench imm</c> has the full size.
/// </summary>
public sealed class ShortWalk() : RenderedRuns(Folder)
{
    public const string Folder = "sequences/walk";
    public const int FrameCount = 121;

    private const int FirstTurningFrame = 20;
    private const int FirstWalkingFrame = 55;

    /// <summary>The evaluation of imm-ekf. Its log is in the folder "imm".</summary>
    public JsonNode Imm { get; private set; } = null!;

    /// <summary>The evaluation of mono-ekf. Its log is in the folder "mono".</summary>
    public JsonNode Mono { get; private set; } = null!;

    public override async Task InitializeAsync()
    {
        var keyframes = string.Concat(Enumerable.Range(0, FrameCount).Select(KeyframeAt));
        var setup = $"""
            <setup>
              <scene source="cube"/>
              <camera source="wide"/>
              <options antialiasingDepth="2"/>
              <trajectory>{keyframes}</trajectory>
            </setup>
            """;
        await Box.Tool("render", Box.Write("walk.xml", setup)).OutputAsync();

        Imm = await RunAsync("imm-ekf", Folder, "imm");
        Mono = await RunAsync("mono-ekf", Folder, "mono");
    }

    private static string KeyframeAt(int frame)
    {
        var heading = 1 + 0.004 * Progress(frame, FirstTurningFrame);
        var walked = Progress(frame, FirstWalkingFrame);
        var x = 0.013 * walked;
        var y = -0.004 * walked;
        var z = 1.4 + 0.05 * (1 - Math.Cos(walked / 12));
        var lookAt = FormattableString.Invariant($"{x + Math.Cos(heading)} {y + Math.Sin(heading)} {z - 0.2}");
        return FormattableString.Invariant(
            $"""<keyframe time="{frame / 30.0:F9}" x="{x}" y="{y}" z="{z}" lookAt="{lookAt}"/>"""
        );
    }

    /// <summary>How far a motion has come that speeds up evenly from a start, to one unit a frame.</summary>
    private static double Progress(int frame, int start)
    {
        const double RampFrames = 8;
        var elapsed = Math.Max(0, frame - start);
        return elapsed < RampFrames ? elapsed * elapsed / (2 * RampFrames) : elapsed - RampFrames / 2;
    }
}
