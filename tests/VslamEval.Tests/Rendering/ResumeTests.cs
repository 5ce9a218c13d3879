using CliWrap;
using CliWrap.Buffered;
using VslamEval.Files;
using VslamEval.Imaging;
using VslamEval.Rendering.PovRay.Running;
using VslamEval.Rendering.Sequences;

namespace VslamEval.Tests.Rendering;

/// <summary>Renders that are stopped, fail, or meet earlier frames and other people's files in their folder.</summary>
public sealed class ResumeTests : IDisposable
{
    private const string SevenFrames = """
        <keyframe time="0" x="0" y="0" z="0" lookAt="0 1 0"/>
        <keyframe time="0.2" x="1" y="0" z="0" lookAt="1 1 0"/>
        """;

    private readonly Sandbox _box = new();

    public ResumeTests()
    {
        _box.Write("scene.pov", Renders.Linear + $"sphere {{ 3 * z, 1 {Renders.Glow} }}");
    }

    [Theory]
    [InlineData("INT", 130)]
    [InlineData("KILL", 137)]
    public async Task A_stopped_render_leaves_whole_images_and_resumes_with_only_the_missing_frames(
        string signal,
        int exitCode
    )
    {
        const int FrameCount = 17;
        _box.Write(
            "setup.xml",
            """
            <setup name="s">
              <scene source="cube"/>
              <camera source="bumblebee" width="64" height="48" frameRate="8"/>
              <trajectory source="sideways-pass"/>
            </setup>
            """
        );
        var imageFolder = _box["sequences/s/images"];
        var render = _box.Tool("render", "setup.xml", "--jobs", "2").ExecuteBufferedAsync();
        await Waiting.UntilAsync(() => Directory.Exists(imageFolder) && Directory.GetFiles(imageFolder).Length >= 2);

        // While it runs, a second render is kept out.
        var rival = await _box.Tool("render", "setup.xml").EndsWithAsync(exitCode: 2);
        Assert.Contains("another vslameval is writing here", rival.StandardError);

        await SignalAsync(signal, render.ProcessId);
        var stopped = await render;
        Assert.Equal(exitCode, stopped.ExitCode);

        // What it has left are whole images, and no sequence.
        var writeTimes = Directory.GetFiles(imageFolder).ToDictionary(file => file, File.GetLastWriteTimeUtc);
        Assert.InRange(writeTimes.Count, 2, FrameCount - 1);
        Assert.All(writeTimes.Keys, file => ImageFile.Read(file, 64, 48, 2, PixelFormat.Rgb));
        var unfinished = Assert.Throws<InputException>(() => SequenceReader.Open(_box["sequences/s"]));
        Assert.Contains("has not finished", unfinished.Message);

        var resumed = await _box.JsonAsync("render", "setup.xml");
        Assert.Equal(FrameCount - writeTimes.Count, resumed.Number("rendered"));
        Assert.Equal(writeTimes.Count, resumed.Number("reused"));
        Assert.All(writeTimes, file => Assert.Equal(file.Value, File.GetLastWriteTimeUtc(file.Key)));

        // The oracle is a render that nothing has stopped.
        await _box.Tool("render", "setup.xml", "--out", "whole").OutputAsync();
        Assert.Equal(ContentHash.OfFolder(_box["whole"]), ContentHash.OfFolder(_box["sequences/s"]));
    }

    [Theory]
    [InlineData("INT")]
    [InlineData("TERM")]
    [InlineData("KILL")]
    public async Task No_POV_Ray_outlives_us_even_in_the_middle_of_an_endless_parse(string signal)
    {
        // A width that no other test uses marks our POV-Ray among all processes.
        var width = 1000 + signal[0];
        _box.Write("scene.pov", Renders.Linear + "#while (true) #end");
        _box.Write(
            "setup.xml",
            $"""
            <setup>
              <scene source="scene.pov"/>
              <camera source="mono" width="{width}"/>
              <trajectory source="turn"/>
            </setup>
            """
        );
        var render = _box.Tool("render", "setup.xml").ExecuteBufferedAsync();
        await Waiting.UntilAsync(() => IsPovRayRunning(width));

        await SignalAsync(signal, render.ProcessId);
        await render;

        await Waiting.UntilAsync(() => !IsPovRayRunning(width));
    }

    [Fact]
    public async Task A_changed_setup_replaces_every_frame_and_keeps_the_users_own_files()
    {
        var first = await _box.RenderAsync(keyframes: SevenFrames);
        var unchanged = await _box.RenderAsync(keyframes: SevenFrames);
        Assert.Equal(7, first.Rendered);
        Assert.Equal(0, unchanged.Rendered);
        string[] ownFiles = [_box.Write("out/images/notes.txt", "mine"), _box.Write("out/truth/notes.txt", "mine")];

        static RenderRequest TwoFrames(RenderRequest request) => request with { EndFrame = 2 };
        var changed = await _box.RenderAsync(
            keyframes: SevenFrames,
            options: "antialiasing=\"full\"",
            request: TwoFrames
        );

        Assert.Equal(2, changed.Rendered);
        Assert.Equal(0, changed.Reused);
        Assert.NotEqual(first.Sequence.Id, changed.Sequence.Id);
        Assert.Equal(["000000.png", "000001.png", "notes.txt"], Paths.FilesBelow(_box["out/images"]));
        Assert.All(ownFiles, file => Assert.Equal("mine", File.ReadAllText(file)));
    }

    [Fact]
    public async Task Ranges_of_frames_join_and_a_damaged_image_is_rendered_again()
    {
        var end = await RenderRangeAsync(first: 4, end: 100);
        Assert.Equal("4 to 6", end.Sequence.IndexRange);

        var start = await RenderRangeAsync(first: 0, end: 2);
        Assert.Equal("0 to 1", start.Sequence.IndexRange);

        var middle = await RenderRangeAsync(first: 2, end: 4);
        Assert.Equal("0 to 6", middle.Sequence.IndexRange);

        var imageFile = _box["out/images/000003.png"];
        var bytes = await File.ReadAllBytesAsync(imageFile);
        await File.WriteAllBytesAsync(imageFile, bytes[..50]);
        var repaired = await RenderRangeAsync(first: 0, end: 7);
        Assert.Equal(1, repaired.Rendered);
    }

    [Fact]
    public async Task A_folder_of_someone_elses_images_is_left_alone()
    {
        _box.Write("out/images/000000.png", "mine");

        await Assert.ThrowsAsync<InputException>(() => _box.RenderAsync());

        Assert.Equal("mine", _box.Read("out/images/000000.png"));
    }

    [Fact]
    public async Task A_frame_that_cannot_be_stored_ends_the_render_with_that_error()
    {
        // A folder stands where the third image is to go.
        await RenderRangeAsync(first: 0, end: 1);
        Directory.CreateDirectory(_box["out/images/000002.png"]);

        var error = await Assert.ThrowsAnyAsync<IOException>(() => _box.RenderAsync(keyframes: SevenFrames));

        Assert.Contains("000002.png", error.Message);
    }

    [Fact]
    public async Task A_POV_Ray_that_times_out_as_it_starts_is_started_again_five_times_at_most()
    {
        // The first $FAILURES starts of each command line fail, in POV-Ray's words. A file counts the starts of each.
        var flakyPovRay = _box.Write(
            "flaky",
            """
            #!/bin/sh
            starts="$0-$(echo "$PWD $*" | cksum)"
            echo >> "$starts"
            [ "$(wc -l < "$starts")" -gt "$FAILURES" ] && exec povray "$@"
            echo "Timed out waiting for worker thread startup" >&2
            exit 1
            """
        );
        await _box.Command("chmod", "+x", flakyPovRay).OutputAsync();
        await _box.RenderAsync();

        var hopeless = await RenderAgain(flakyPovRay, failures: 9).EndsWithAsync(exitCode: 1);
        Assert.Contains("timed out as it started, 5 times in a row", hopeless.StandardError);
        var startsFile = Assert.Single(Directory.GetFiles(_box.Root, "flaky-*"));
        Assert.Equal(5, File.ReadLines(startsFile).Count());

        await RenderAgain(flakyPovRay, failures: 1).OutputAsync();
        Assert.Equal(ContentHash.OfFolder(_box["out"]), ContentHash.OfFolder(_box["again"]));
    }

    public void Dispose() => _box.Dispose();

    private Task<RenderResult> RenderRangeAsync(int first, int end)
    {
        RenderRequest WithRange(RenderRequest request) => request with { FirstFrame = first, EndFrame = end };

        return _box.RenderAsync(keyframes: SevenFrames, request: WithRange);
    }

    private Command RenderAgain(string povRay, int failures)
    {
        return _box.Tool("render", "setup.xml", "--out", "again")
            .WithEnvironmentVariables(variables =>
                variables.Set(PovRayProgram.Variable, povRay).Set("FAILURES", $"{failures}")
            );
    }

    private static bool IsPovRayRunning(int imageWidth)
    {
        var commandLines = RunningProcesses.CommandLines();
        return commandLines.Contains($"+W{imageWidth} ", StringComparison.Ordinal);
    }

    private Task<string> SignalAsync(string signal, int processId) =>
        _box.Command("/bin/sh", "-c", $"kill -{signal} {processId}").OutputAsync();
}
