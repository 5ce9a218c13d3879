using Microsoft.Playwright;
using VslamEval.Processes;
using VslamEval.Rendering;

namespace VslamEval.Tests.Reporting;

public sealed class BrowserTests : IDisposable
{
    private const string Name = "<script>alert(1)</script>";

    private readonly Sandbox _box = new();

    [Fact]
    public async Task The_report_works_offline_its_controls_respond_and_a_hostile_name_stays_text()
    {
        MadeRun.Sequence(_box["s"], 60).WithImages((frame, x, y, channel) => 4 * frame + x * y * channel);
        MadeRun.Write(new(_box["s"]), _box["log"], Name, 0.01, features: 12);
        await _box.JsonAsync("compare", "log", "--out", "comparison");
        await _box.JsonAsync("score", "s", "log", "--out", "score");
        await VisitAsync("log/evaluation/report.html", async page =>
        {
            Task<string> DrawingAsync(string canvas) =>
                page.EvalOnSelectorAsync<string>(canvas, "canvas => canvas.toDataURL()");
            Assert.Equal($"{Name} on made", await page.TextContentAsync("h1"));
            Assert.All(["</script> & _{x}", "Pose NEES", "Median landmark NEES"], title =>
                Assert.Contains(title, page.TextContentAsync("#charts").Result)
            );
            Assert.Contains("<scene source", await page.TextContentAsync("pre"));

            var cursor = await page.Locator("#charts .cursor").First.GetAttributeAsync("style");
            await page.FillAsync("#slider", "17");
            Assert.Equal("frame 17, 1.70 s", await page.TextContentAsync("#frame-label"));
            Assert.Equal(
                "Frame 17: 12 measurements, 1 mismatched, 0 occluded",
                await page.TextContentAsync("#image-note")
            );
            Assert.NotEqual(cursor, await page.Locator("#charts .cursor").First.GetAttributeAsync("style"));
            await page.WaitForFunctionAsync(
                "() => { const c = document.getElementById('image'); return c.getContext('2d').getImageData(0, 0, c.width, c.height).data.some((v, i, all) => i % 4 == 0 && v == 255 && all[i + 1] == 45); }"
            );

            await page.Locator("#charts canvas")
                .First.ClickAsync(
                    new()
                    {
                        Position = new() { X = 46, Y = 50 },
                    }
                );
            Assert.Equal("frame 0, 0.00 s", await page.TextContentAsync("#frame-label"));

            var scene = await DrawingAsync("#scene");
            await page.DragAndDropAsync(
                "#scene",
                "#scene",
                new()
                {
                    SourcePosition = new() { X = 100, Y = 100 },
                    TargetPosition = new() { X = 220, Y = 140 },
                }
            );
            Assert.NotEqual(scene, await DrawingAsync("#scene"));

            // The injected mismatch makes feature 3 the worst.
            Assert.StartsWith("Feature 3 began", await page.TextContentAsync("#feature-note"));
            var scatter = await DrawingAsync("#feature-scatter");
            await page.ClickAsync("#feature-next");
            Assert.StartsWith("Feature 4 began", await page.TextContentAsync("#feature-note"));
            Assert.NotEqual(scatter, await DrawingAsync("#feature-scatter"));
            await page.Locator(".worst > div", new() { HasText = "Mean pixel error" }).Locator("a").First.ClickAsync();
            await Assertions.Expect(page.Locator("#frame-label")).ToHaveTextAsync("frame 17, 1.70 s");
        });
        await VisitAsync("comparison/report.html", async page =>
            Assert.Contains(Name, await page.TextContentAsync("table"))
        );
        await VisitAsync("score/report.html", async page =>
            Assert.Equal(3, await page.Locator("#charts canvas").CountAsync())
        );
    }

    [Fact]
    public async Task The_report_of_3000_busy_frames_stays_under_15_MB_and_says_what_it_thinned()
    {
        // Pure noise is the worst case for JPEG; all frames share one file.
        var (sequence, random) = (
            MadeRun.Sequence(
                _box["s"],
                3000,
                MadeSequence.Stereo with
                {
                    Width = 640,
                    Height = 480,
                    Fx = 500,
                    Fy = 500,
                    Cx = 320,
                    Cy = 240,
                }
            ),
            new Random(1)
        );
        (sequence with { Frames = [sequence.Frames[0]] }).WithImages((_, _, _, _) => random.Next(256));
        (
            sequence with
            {
                Frames = [.. sequence.Frames.Select(frame => frame with { Image = sequence.Frames[0].Image })],
            }
        ).Save();
        MadeRun.Write(new(_box["s"]), _box["log"], "long", 0.01, features: 50);
        await _box.JsonAsync("evaluate", "log");
        Assert.InRange(new FileInfo(_box["log/evaluation/report.html"]).Length, 5e6, 15e6);
        await VisitAsync("log/evaluation/report.html", async page =>
            Assert.Matches(
                "of 3000 frames.*time plots.*Feature pages: 1500 of 3750",
                await page.TextContentAsync("#thinned")
            )
        );
    }

    [Fact]
    public async Task The_slider_of_an_exploration_shows_each_goal_of_each_planner()
    {
        var summary = await _box.JsonAsync("explore", "small", "--out", "out");
        await VisitAsync("out/report.html", async page =>
        {
            var drawings = new HashSet<string>();
            foreach (var planner in summary["planners"]!.AsArray())
            {
                await page.SelectOptionAsync("#planner", $"{planner!["planner"]}");
                foreach (var goal in (int[])[1, (int)planner.Number("goals")])
                {
                    await page.FillAsync("#slider", $"{goal - 1}");
                    Assert.StartsWith($"goal {goal}, ", await page.TextContentAsync("#frame-label"));
                    Assert.True(
                        drawings.Add(await page.EvalOnSelectorAsync<string>("#plan", "canvas => canvas.toDataURL()"))
                    );
                }
            }
        });
    }

    public void Dispose() => _box.Dispose();

    private async Task VisitAsync(string file, Func<IPage, Task> use)
    {
        using var playwright = await Playwright.CreateAsync();
        await using var browser = await playwright.Chromium.LaunchAsync(
            new()
            {
                ExecutablePath = ChildProcess.Find("chromium") ?? ChildProcess.Find("chromium-browser"),
                Args =
                [
                    "--disable-gpu",
                    "--disable-quic",
                    "--disable-background-networking",
                    "--disable-component-update",
                    "--disable-sync",
                ],
            }
        );
        var (page, faults, address) = (
            await browser.NewPageAsync(),
            new List<string>(),
            new Uri(_box[file]).AbsoluteUri
        );
        page.SetDefaultTimeout(120_000);
        page.Console += (_, message) => faults.AddRange(message.Type == "error" ? [message.Text] : []);
        page.PageError += (_, error) => faults.Add(error);
        page.Dialog += (_, dialog) => faults.Add($"a dialog: {dialog.Message}");
        page.Request += (_, request) =>
            faults.AddRange(
                request.Url == address || request.Url.StartsWith("data:", StringComparison.Ordinal) ? [] : [request.Url]
            );
        await page.GotoAsync(address);
        Assert.Empty(faults);
        await use(page);
        Assert.Empty(faults);
    }
}
