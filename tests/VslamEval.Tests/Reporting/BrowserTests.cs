using Microsoft.Playwright;

namespace VslamEval.Tests.Reporting;

/// <summary>
/// Uses the reports in a real browser. The simulated log has one planted mismatch, of feature 3 in frame 17, so it is
/// known beforehand which frame and which feature the report must show as the worst.
/// </summary>
[Trait("Category", Peers.Category)]
public sealed class BrowserTests : IDisposable
{
    private const string HostileName = "<script>alert(1)</script>";
    private const double PoseError = 0.01;

    /// <summary>Is true once the image has a pixel in the colour of a mismatch, which is #ff2d55.</summary>
    private const string ImageShowsMismatch = """
        () => {
          const canvas = document.getElementById('image');
          const bytes = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data;
          return bytes.some((red, i) => i % 4 == 0 && red == 255 && bytes[i + 1] == 45);
        }
        """;

    private readonly Sandbox _box = new();

    [Fact]
    public async Task The_report_works_offline_its_controls_respond_and_a_hostile_name_stays_text()
    {
        MadeRun.Sequence(_box["s"], frames: 60).WithImages((frame, x, y, channel) => 4 * frame + x * y * channel);
        MadeRun.Write(new Experiment(_box["s"]), _box["log"], HostileName, PoseError, features: 12);

        await _box.JsonAsync("compare", "log", "--out", "comparison");
        await _box.JsonAsync("score", "s", "log", "--out", "score");

        await OfflineBrowser.VisitAsync(_box["log/evaluation/report.html"], async page =>
        {
            await AssertUsersTextStaysTextAsync(page);
            await AssertSliderMovesImageAndChartsAsync(page);
            await AssertClickOnChartMovesSliderAsync(page);
            await AssertDraggingTurnsSceneAsync(page);
            await AssertFeaturePagesCanBeBrowsedAsync(page);
            await AssertWorstFrameIsLinkedAsync(page);
        });
        await OfflineBrowser.VisitAsync(_box["comparison/report.html"], async page =>
            Assert.Contains(HostileName, await page.TextContentAsync("table"))
        );

        // Two trajectories alone give the translation, the rotation and the relative error.
        await OfflineBrowser.VisitAsync(_box["score/report.html"], async page =>
            Assert.Equal(3, await page.Locator("#charts canvas").CountAsync())
        );
    }

    [Fact]
    public async Task The_report_of_3000_busy_frames_stays_under_15_MB_and_says_what_it_thinned()
    {
        WriteSequenceOfNoise(_box["s"], frameCount: 3000);
        MadeRun.Write(new Experiment(_box["s"]), _box["log"], "long", PoseError, features: 50);

        await _box.JsonAsync("evaluate", "log");

        var report = _box["log/evaluation/report.html"];
        Assert.InRange(new FileInfo(report).Length, 5e6, 15e6);
        await OfflineBrowser.VisitAsync(report, async page =>
        {
            // The log starts 50 new features every 40 frames, which makes 3750.
            var omissions = await page.TextContentAsync("#thinned");
            Assert.Matches("of 3000 frames.*time plots.*Feature pages: 1500 of 3750", omissions);
        });
    }

    [Fact]
    public async Task The_slider_of_an_exploration_shows_each_goal_of_each_planner()
    {
        var summary = await _box.JsonAsync("explore", "small", "--out", "out");

        await OfflineBrowser.VisitAsync(_box["out/report.html"], async page =>
        {
            var earlierDrawings = new HashSet<string>();
            foreach (var planner in summary["planners"]!.AsArray())
            {
                await page.SelectOptionAsync("#planner", $"{planner!["planner"]}");
                int[] firstAndLastGoal = [1, (int)planner.Number("goals")];
                foreach (var goal in firstAndLastGoal)
                {
                    await page.FillAsync("#slider", $"{goal - 1}");

                    Assert.StartsWith($"goal {goal}, ", await page.TextContentAsync("#frame-label"));
                    var isNewDrawing = earlierDrawings.Add(await DrawingAsync(page, "#plan"));
                    Assert.True(isNewDrawing);
                }
            }
        });
    }

    public void Dispose() => _box.Dispose();

    /// <summary>Pure noise is the worst case for JPEG. All frames share one image file.</summary>
    private static void WriteSequenceOfNoise(string folder, int frameCount)
    {
        var camera = MadeSequence.Stereo with { Width = 640, Height = 480, Fx = 500, Fy = 500, Cx = 320, Cy = 240 };
        var sequence = MadeRun.Sequence(folder, frameCount, camera);

        var random = new Random(1);
        var firstFrame = sequence.Frames[0];
        var firstFrameAlone = sequence with { Frames = [firstFrame] };
        firstFrameAlone.WithImages((_, _, _, _) => random.Next(256));

        var framesWithThatImage = sequence.Frames.Select(frame => frame with { Image = firstFrame.Image });
        var sequenceOfNoise = sequence with { Frames = [.. framesWithThatImage] };
        sequenceOfNoise.Save();
    }

    private static async Task AssertUsersTextStaysTextAsync(IPage page)
    {
        Assert.Equal($"{HostileName} on made", await page.TextContentAsync("h1"));

        // The first title is the name of the value that the simulated system logs.
        var charts = await page.TextContentAsync("#charts");
        string[] chartTitles = ["</script> & _{x}", "Pose NEES", "Median landmark NEES"];
        Assert.All(chartTitles, title => Assert.Contains(title, charts));

        Assert.Contains("<scene source", await page.TextContentAsync("pre"));
    }

    private static async Task AssertSliderMovesImageAndChartsAsync(IPage page)
    {
        var cursor = page.Locator("#charts .cursor").First;
        var cursorStyleBefore = await cursor.GetAttributeAsync("style");

        await page.FillAsync("#slider", "17");

        Assert.Equal("frame 17, 1.70 s", await page.TextContentAsync("#frame-label"));
        Assert.Equal("Frame 17: 12 measurements, 1 mismatched, 0 occluded", await page.TextContentAsync("#image-note"));
        Assert.NotEqual(cursorStyleBefore, await cursor.GetAttributeAsync("style"));
        await page.WaitForFunctionAsync(ImageShowsMismatch);
    }

    private static async Task AssertClickOnChartMovesSliderAsync(IPage page)
    {
        var startOfTimeAxis = new Position { X = 46, Y = 50 };

        await page.Locator("#charts canvas").First.ClickAsync(new LocatorClickOptions { Position = startOfTimeAxis });

        Assert.Equal("frame 0, 0.00 s", await page.TextContentAsync("#frame-label"));
    }

    private static async Task AssertDraggingTurnsSceneAsync(IPage page)
    {
        var sceneBefore = await DrawingAsync(page, "#scene");
        var drag = new PageDragAndDropOptions
        {
            SourcePosition = new SourcePosition { X = 100, Y = 100 },
            TargetPosition = new TargetPosition { X = 220, Y = 140 },
        };

        await page.DragAndDropAsync("#scene", "#scene", drag);

        Assert.NotEqual(sceneBefore, await DrawingAsync(page, "#scene"));
    }

    private static async Task AssertFeaturePagesCanBeBrowsedAsync(IPage page)
    {
        // The report opens at its worst feature.
        Assert.StartsWith("Feature 3 began", await page.TextContentAsync("#feature-note"));
        var scatterBefore = await DrawingAsync(page, "#feature-scatter");

        await page.ClickAsync("#feature-next");

        Assert.StartsWith("Feature 4 began", await page.TextContentAsync("#feature-note"));
        Assert.NotEqual(scatterBefore, await DrawingAsync(page, "#feature-scatter"));
    }

    private static async Task AssertWorstFrameIsLinkedAsync(IPage page)
    {
        var worstFrames = page.Locator(".worst > div", new PageLocatorOptions { HasText = "Mean pixel error" });

        await worstFrames.Locator("a").First.ClickAsync();

        await Assertions.Expect(page.Locator("#frame-label")).ToHaveTextAsync("frame 17, 1.70 s");
    }

    /// <summary>The pixels of a canvas as text, to tell whether it has been redrawn.</summary>
    private static Task<string> DrawingAsync(IPage page, string canvasSelector) =>
        page.EvalOnSelectorAsync<string>(canvasSelector, "canvas => canvas.toDataURL()");
}
