using System.Text;
using CliWrap.Buffered;
using OxyPlot;
using OxyPlot.Series;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.PixelFormats;
using VslamEval.Evaluation;
using VslamEval.Reporting.Page;
using VslamEval.Reporting.Plots;
using VslamEval.Reporting.Plots.Output;

namespace VslamEval.Tests.Reporting;

/// <summary>The files of <c>--plots</c>, and which plots an evaluation leaves in its folder.</summary>
public sealed class PaperPlotTests : IDisposable
{
    private const string PlotFolder = "log/evaluation/plots";

    private readonly Sandbox _box = new();

    [Fact]
    public void A_PDF_is_one_column_wide_has_no_bitmap_and_embeds_its_font()
    {
        var pdf = Encoding.Latin1.GetString(PaperFigure.Draw(TwoLines(), PlotFormats.Pdf));

        // 252 points are 3.5 inches, and /FontFile2 is an embedded TrueType font.
        Assert.Contains("/MediaBox [0 0 252 ", pdf);
        Assert.Contains("/FontFile2", pdf);
        Assert.Contains("DejaVuSansCondensed", pdf);
        Assert.DoesNotContain("/Subtype /Image", pdf);
        Assert.DoesNotContain("/Type3", pdf);
    }

    [Fact]
    public void A_PNG_states_400_dots_an_inch_and_its_title_is_inked()
    {
        using var png = Image.Load<L8>(PaperFigure.Draw(TwoLines(), PlotFormats.Png));

        var rowThroughTitle = Enumerable.Range(0, png.Width).Select(x => png[x, 60].PackedValue);
        Assert.Equal(3.5 * 400, png.Width);
        Assert.Equal(400, png.Metadata.HorizontalResolution * 0.0254, 0.01);
        Assert.InRange(rowThroughTitle.Count(grey => grey < 64), 20, 600);
    }

    [Fact]
    public void On_paper_lines_differ_by_their_dashes_and_the_SVG_stays_as_it_was()
    {
        var plot = TwoLines();
        var svg = plot.ToSvg();

        using (var paper = plot.LayOut(Medium.Paper))
        {
            var dashes = paper.Model.Series.OfType<LineSeries>().Select(line => string.Join(' ', line.Dashes ?? []));
            Assert.Equal(2, dashes.Distinct().Count());
            Assert.Contains('\n', paper.Model.Series[1].Title);
        }

        Assert.Equal(svg, plot.ToSvg());
    }

    [Fact]
    public async Task A_format_that_is_asked_for_later_runs_alone_and_its_files_last_as_long_as_their_data()
    {
        MadeRun.Sequence(_box["s"], frames: 12);
        MadeRun.Write(new Experiment(_box["s"]), _box["log"], "made", standardDeviation: 0.01);
        await EvaluateAsync(PlotFormats.SvgOnly);

        Assert.Equal(["plots-pdf"], await EvaluateAsync(PlotFormats.Pdf));
        Assert.Empty(await EvaluateAsync(PlotFormats.SvgOnly));
        Assert.Equal(PlotNames("svg"), PlotNames("pdf"));
        Assert.Contains("nees-pose", PlotNames("svg"));
        Assert.DoesNotContain("map-size", PlotNames("svg"));

        // Two poses are too few to align, which leaves the logged value as the only thing to plot.
        MadeRun.Write(new Experiment(_box["s"]), _box["log"], "made", standardDeviation: 0.01, tracked: 2);
        await EvaluateAsync(PlotFormats.SvgOnly);

        Assert.Empty(PlotNames("pdf"));
        Assert.Contains("value-00", PlotNames("svg"));
        Assert.DoesNotContain("trajectory", PlotNames("svg"));
    }

    [Fact]
    public async Task Score_saves_each_plot_that_has_data_in_each_format_and_counts_frames_where_files_have_no_times()
    {
        var kittiRows = Enumerable.Range(0, 9).Select(step => $"1 0 0 {step * step} 0 1 0 0 0 0 1 {9 * step}\n");
        _box.Write("poses.txt", string.Concat(kittiRows));

        await _box.JsonAsync("score", "poses.txt", "poses.txt", "--out", "out", "--plots", "pdf,png");

        var page = _box.Read("out/report.html");
        Assert.Equal(PlotNames("svg", "out/plots"), PlotNames("pdf", "out/plots"));
        Assert.Equal(PlotNames("svg", "out/plots"), PlotNames("png", "out/plots"));
        Assert.Contains("z (m)", _box.Read("out/plots/trajectory.svg"));
        Assert.Contains(">frame<", _box.Read("out/plots/translation-error.svg"));
        Assert.Matches("""</h1>\s*<div class="overview"><img alt="trajectory" """, page);
    }

    [Fact]
    public async Task Score_draws_the_whole_truth_under_an_estimate_that_stops_early()
    {
        var rows = Enumerable.Range(0, 31).Select(step => $"{step} {step} {step % 2} 0 0 0 0 1\n").ToList();
        _box.Write("truth.txt", string.Concat(rows));
        _box.Write("estimate.txt", string.Concat(rows[..6]));

        await _box.JsonAsync("score", "truth.txt", "estimate.txt", "--out", "out");

        // The estimate ends at x = 5 m, and the truth at 30 m.
        Assert.Contains(">30<", _box.Read("out/plots/trajectory.svg"));
    }

    [Theory]
    [InlineData("--plots pdf", "Add --out DIR")]
    [InlineData("--plots pdf,jpg --out out", "jpg")]
    public async Task A_wrong_request_is_refused_before_any_file_is_read(string options, string expected)
    {
        var result = await _box.Tool(["score", "none.txt", "none.txt", .. options.Split(' ')]).ExecuteBufferedAsync();

        Assert.Equal(2, result.ExitCode);
        Assert.Contains(expected, result.StandardError);
    }

    public void Dispose() => _box.Dispose();

    private static Plot TwoLines()
    {
        const string LongName = "keyframe-ba with 400 features, noise=0.02, window=10 and a long exposure";
        return new Plot("Translation error", "time (s)", "error (mm)")
            .Line("stereo-ekf", [new DataPoint(0, 1), new DataPoint(1, 2)], Plot.Blue)
            .Line(LongName, [new DataPoint(0, 2), new DataPoint(1, 1)], Plot.Vermilion);
    }

    /// <summary>Returns the names of the steps that ran.</summary>
    private async Task<List<string>> EvaluateAsync(PlotFormats formats)
    {
        var options = new EvaluationOptions { MoreSteps = ReportStep.WithPlotsIn(formats) };
        var result = await Evaluator.EvaluateAsync(_box["log"], options, CancellationToken.None);
        return [.. result.Steps.Where(step => !step.Skipped).Select(step => step.Name)];
    }

    private List<string> PlotNames(string extension, string folder = PlotFolder) =>
        [
            .. Directory
                .GetFiles(_box[folder], $"*.{extension}")
                .Select(file => Path.GetFileNameWithoutExtension(file))
                .Order(),
        ];
}
