using Microsoft.Playwright;

namespace VslamEval.Tests.Reporting;

/// <summary>Checks in a real browser what the report's canvases show, and that its slider plays.</summary>
[Trait("Category", Peers.Category)]
public sealed class ViewTests : IDisposable
{
    /// <summary>The share of the 3D view's height that the pixels in the estimate's colour, #0072b2, span.</summary>
    private const string HeightOfEstimate = """
        () => {
          const canvas = document.getElementById('scene');
          const bytes = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data;
          const rows = [];
          for (let i = 0; i < bytes.length; i += 4) {
            if (bytes[i] < 10 && Math.abs(bytes[i + 2] - 178) < 5) rows.push(Math.floor(i / 4 / canvas.width));
          }
          return (rows.at(-1) - rows[0]) / canvas.height;
        }
        """;

    /// <summary>The labels that a chart draws on its y axis for a range.</summary>
    private const string LabelsOfRange = """
        ([low, high, logarithmic]) => {
          const labels = [];
          const context = document.createElement('canvas').getContext('2d');
          context.fillText = (text, x, y) => y < 124 && labels.push(text);
          new Axes({ context, width: 400, height: 130 }, [0, 1], [low, high], { logarithmic }).drawGrid();
          return labels.join(' ');
        }
        """;

    private readonly Sandbox _box = new();

    [Fact]
    public async Task The_slider_plays_the_3D_view_frames_the_path_and_errors_and_ticks_are_drawn_to_be_read()
    {
        MadeRun.Sequence(_box["s"], frames: 40).WithImages((frame, x, y, channel) => frame + x * y * channel);
        MadeRun.Write(new Experiment(_box["s"]), _box["log"], "made", standardDeviation: 0.01, features: 12);
        await _box.JsonAsync("evaluate", "log");

        await OfflineBrowser.VisitAsync(_box["log/evaluation/report.html"], async page =>
        {
            await AssertPathFillsTheViewAsync(page);
            await AssertSliderPlaysToTheEndAsync(page);
            await AssertLargerErrorsAreLongerAsync(page);
            await AssertTicksCanBeReadAsync(page);
        });
    }

    public void Dispose() => _box.Dispose();

    /// <summary>The path is 0.8 m across, and the map's sphere 10 m.</summary>
    private static async Task AssertPathFillsTheViewAsync(IPage page)
    {
        await page.UncheckAsync("#show-map");
        var framingThePath = await page.EvaluateAsync<double>(HeightOfEstimate);

        await page.CheckAsync("#frame-map");
        var framingTheMap = await page.EvaluateAsync<double>(HeightOfEstimate);

        Assert.InRange(framingThePath, 0.4, 1);
        Assert.InRange(framingTheMap, 0.01, framingThePath / 2);
    }

    private static async Task AssertSliderPlaysToTheEndAsync(IPage page)
    {
        await page.SelectOptionAsync("#speed", "16");

        await page.ClickAsync("#play");

        await page.WaitForFunctionAsync("() => document.getElementById('slider').value == 39");
        Assert.Equal("frame 39, 3.90 s", await page.TextContentAsync("#frame-label"));
        Assert.Equal("play", await page.TextContentAsync("#play"));
    }

    private static async Task AssertLargerErrorsAreLongerAsync(IPage page)
    {
        var lengths = await page.EvaluateAsync<double[]>("[0.5, 2.5, 3.5, 40].map(px => drawnErrorLength(px, 30, 3))");

        Assert.Equal([15, 75, 90.5, 127], lengths);
    }

    private static async Task AssertTicksCanBeReadAsync(IPage page)
    {
        Task<string> LabelsAsync(double low, double high, bool logarithmic) =>
            page.EvaluateAsync<string>(LabelsOfRange, new object[] { low, high, logarithmic });

        Assert.Equal("0 1e-13 2e-13 3e-13 4e-13", await LabelsAsync(0, 4.5e-13, logarithmic: false));
        Assert.Equal("0 0.05 0.10 0.15", await LabelsAsync(0, 0.16, logarithmic: false));
        Assert.Equal("0.3 1 3", await LabelsAsync(0.2, 9, logarithmic: true));
        Assert.Equal("1 1000 1000000 1e9", await LabelsAsync(0.1, 1e11, logarithmic: true));
    }
}
