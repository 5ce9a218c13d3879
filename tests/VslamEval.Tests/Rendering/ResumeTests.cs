using CliWrap;
using CliWrap.Buffered;
using VslamEval.Rendering;

namespace VslamEval.Tests.Rendering;

public sealed class ResumeTests : IDisposable
{
    private const string Pass =
        """<keyframe time="0" x="0" y="0" z="0" lookAt="0 1 0"/><keyframe time="0.2" x="1" y="0" z="0" lookAt="1 1 0"/>""";

    private readonly Sandbox _box = new();

    public ResumeTests() => _box.Write("scene.pov", Renders.Linear + $"sphere {{ 3 * z, 1 {Renders.Glow} }}");

    [Theory]
    [InlineData("INT", 130)]
    [InlineData("KILL", 137)]
    public async Task A_stopped_render_leaves_whole_images_and_resumes_with_only_the_missing_frames(
        string signal,
        int exitCode
    )
    {
        _box.Write(
            "setup.xml",
            """<setup name="s"><scene source="cube"/><camera source="bumblebee" width="64" height="48" frameRate="8"/><trajectory source="sideways-pass"/></setup>"""
        );
        var images = _box["sequences/s/images"];
        var render = _box.Tool("render", "setup.xml", "--jobs", "2").ExecuteBufferedAsync();
        await Waiting.UntilAsync(() => Directory.Exists(images) && Directory.GetFiles(images).Length >= 2);
        Assert.Contains(
            "another vslameval is writing here",
            (await _box.Tool("render", "setup.xml").EndsWithAsync(2)).StandardError
        );
        await SignalAsync(signal, render.ProcessId);
        Assert.Equal(exitCode, (await render).ExitCode);

        var before = Directory.GetFiles(images).ToDictionary(file => file, File.GetLastWriteTimeUtc);
        Assert.InRange(before.Count, 2, 16);
        Assert.All(before.Keys, file => ImageFile.Read(file, 64, 48, 2, PixelFormat.Rgb));
        Assert.Contains(
            "has not finished",
            Assert.Throws<InputException>(() => SequenceReader.Open(_box["sequences/s"])).Message
        );
        var resumed = await _box.JsonAsync("render", "setup.xml");
        Assert.Equal((17 - before.Count, before.Count), (resumed.Number("rendered"), resumed.Number("reused")));
        Assert.All(before, file => Assert.Equal(file.Value, File.GetLastWriteTimeUtc(file.Key)));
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
            $"""<setup><scene source="scene.pov"/><camera source="mono" width="{width}"/><trajectory source="turn"/></setup>"""
        );
        var render = _box.Tool("render", "setup.xml").ExecuteBufferedAsync();
        bool Running() =>
            _box.Command("ps", "-A", "-ww", "-o", "args")
                .OutputAsync()
                .Result.Contains($"+W{width} ", StringComparison.Ordinal);
        await Waiting.UntilAsync(Running);
        await SignalAsync(signal, render.ProcessId);
        await render;
        await Waiting.UntilAsync(() => !Running());
    }

    [Fact]
    public async Task A_changed_setup_replaces_every_frame_and_keeps_the_users_own_files()
    {
        var first = await _box.RenderAsync(keyframes: Pass);
        Assert.Equal((7, 0), (first.Rendered, (await _box.RenderAsync(keyframes: Pass)).Rendered));
        string[] own = [_box.Write("out/images/notes.txt", "mine"), _box.Write("out/truth/notes.txt", "mine")];
        var changed = await _box.RenderAsync(keyframes: Pass, options: "antialiasing=\"full\"", request: request =>
            request with
            {
                EndFrame = 2,
            }
        );
        Assert.Equal((2, 0), (changed.Rendered, changed.Reused));
        Assert.NotEqual(first.Sequence.Id, changed.Sequence.Id);
        Assert.Equal(["000000.png", "000001.png", "notes.txt"], Paths.FilesBelow(_box["out/images"]));
        Assert.All(own, file => Assert.Equal("mine", File.ReadAllText(file)));
    }

    [Fact]
    public async Task Ranges_of_frames_join_and_a_damaged_image_is_rendered_again()
    {
        Task<RenderResult> RangeAsync(int first, int end) =>
            _box.RenderAsync(keyframes: Pass, request: request => request with { FirstFrame = first, EndFrame = end });
        Assert.Equal("4 to 6", (await RangeAsync(4, 100)).Sequence.Range);
        Assert.Equal("0 to 1", (await RangeAsync(0, 2)).Sequence.Range);
        Assert.Equal("0 to 6", (await RangeAsync(2, 4)).Sequence.Range);
        await File.WriteAllBytesAsync(
            _box["out/images/000003.png"],
            (await File.ReadAllBytesAsync(_box["out/images/000003.png"]))[..50]
        );
        Assert.Equal(1, (await RangeAsync(0, 7)).Rendered);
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
        await _box.RenderAsync(keyframes: Pass, request: request => request with { EndFrame = 1 });
        Directory.CreateDirectory(_box["out/images/000002.png"]);
        Assert.Contains(
            "000002.png",
            (await Assert.ThrowsAnyAsync<IOException>(() => _box.RenderAsync(keyframes: Pass))).Message
        );
    }

    [Fact]
    public async Task A_POV_Ray_that_times_out_as_it_starts_is_started_again_five_times_at_most()
    {
        // The first $FAILURES starts of each command line fail, in POV-Ray's words.
        var flaky = _box.Write(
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
        await _box.Command("chmod", "+x", flaky).OutputAsync();
        Command Render(int failures) =>
            _box.Tool("render", "setup.xml", "--out", "again")
                .WithEnvironmentVariables(variables =>
                    variables.Set(PovRayProgram.Variable, flaky).Set("FAILURES", $"{failures}")
                );

        await _box.RenderAsync();
        Assert.Contains("timed out as it started, 5 times in a row", (await Render(9).EndsWithAsync(1)).StandardError);
        Assert.Equal(5, File.ReadLines(Assert.Single(Directory.GetFiles(_box.Root, "flaky-*"))).Count());
        await Render(1).OutputAsync();
        Assert.Equal(ContentHash.OfFolder(_box["out"]), ContentHash.OfFolder(_box["again"]));
    }

    public void Dispose() => _box.Dispose();

    private Task<string> SignalAsync(string signal, int process) =>
        _box.Command("/bin/sh", "-c", $"kill -{signal} {process}").OutputAsync();
}
