using System.Text.RegularExpressions;
using System.Xml.Linq;
using VslamEval.Evaluation;
using VslamEval.Reporting.Formatting;
using VslamEval.Reporting.Page;
using VslamEval.Reporting.Plots;
using VslamEval.Steps;

namespace VslamEval.Tests.Reporting;

/// <summary>Checks the report and the plots as files. <see cref="BrowserTests"/> checks them in use.</summary>
public sealed partial class ReportTests : IDisposable
{
    private readonly Sandbox _box = new();

    [Fact]
    public async Task The_report_stands_alone_its_plots_are_labelled_SVG_and_users_text_stays_text()
    {
        WriteLogWithMarkupInItsNames();

        var options = new EvaluationOptions { MoreSteps = ReportStep.WithPlots };
        await Evaluator.EvaluateAsync(_box["log"], options, CancellationToken.None);

        var page = _box.Read("log/evaluation/report.html");
        string[] unescapedMarkup = ["<script>alert", "<b>=", "\"><i>"];
        Assert.Contains("&lt;script&gt;alert(1)&lt;/script&gt; on made", page);
        Assert.All(unescapedMarkup, markup => Assert.DoesNotContain(markup, page));
        Assert.Contains("coverage 100%", page);
        Assert.All(ReferencedAddress().Matches(page), match => Assert.StartsWith("data:", match.Groups[1].Value));

        // .NET's own XML parser is the judge of whether a plot is well formed.
        var plotFiles = Directory.GetFiles(_box["log/evaluation/plots"]);
        var plots = plotFiles.ToDictionary(file => Path.GetFileName(file), file => XDocument.Load(file).Root!);
        string[] labels = ["Translation error", "time (s)", "error (mm)"];
        Assert.All(plots.Values, svg => Assert.Equal("{http://www.w3.org/2000/svg}svg", svg.Name.ToString()));
        Assert.All(labels, label => Assert.Contains(label, plots["translation-error.svg"].Value));
        Assert.DoesNotContain("map-error.svg", plots.Keys);
    }

    [Fact]
    public void Thinning_keeps_a_single_spike_and_a_single_gap()
    {
        const int SpikeX = 12_345;
        const int GapX = 30_001;
        const double SpikeY = 9;
        using (var data = new DataFile(_box["long.dat"], "", "x", "y"))
        {
            for (var x = 0; x < 50_000; x++)
            {
                var y = x switch
                {
                    SpikeX => SpikeY,
                    GapX => double.NaN,
                    _ => Math.Sin(x),
                };
                data.Add(x, y);
            }
        }

        var line = Thinning.Line(_box["long.dat"], "x", "y");

        Assert.InRange(line.Count, 1000, 3000);
        Assert.Equal(SpikeX, line.Single(point => point.Y == SpikeY).X);
        Assert.Equal(GapX, line.Single(point => double.IsNaN(point.Y)).X);
    }

    [Fact]
    public void One_lost_frame_in_thousands_is_not_rounded_to_full_coverage()
    {
        var coverage = 9_999 / 10_000.0;

        Assert.Equal("99.9%", NumberText.Percent(coverage));
    }

    public void Dispose() => _box.Dispose();

    /// <summary>Three random poses without a map. The system's name and its parameter look like HTML.</summary>
    private void WriteLogWithMarkupInItsNames()
    {
        var random = new Random(1);
        Pose[] truePoses = [random.Pose(), random.Pose(), random.Pose()];
        var sequence = MadeSequence.Create(_box["s"], MadeSequence.Stereo, truePoses);
        var experiment = new Experiment(sequence.Folder).WithParameter("<b>", "\"><i>");

        using var reader = new SequenceReader(experiment);
        using var log = LogWriter.Create(_box["log"], "<script>alert(1)</script>", reader);
        for (var frame = 0; frame < truePoses.Length; frame++)
        {
            log.BeginFrame(frame);
            log.LogPose(random.Pose());
            log.EndFrame();
        }
    }

    /// <summary>Matches each address that the page loads or links to, other than a place within itself.</summary>
    [GeneratedRegex("(?:src|href)=\"([^\"#][^\"]*)")]
    private static partial Regex ReferencedAddress();
}
