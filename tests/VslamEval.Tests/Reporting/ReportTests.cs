using System.Text.RegularExpressions;
using System.Xml.Linq;
using VslamEval.Evaluation;
using VslamEval.Reporting;

namespace VslamEval.Tests.Reporting;

public sealed partial class ReportTests : IDisposable
{
    private readonly Sandbox _box = new();

    [Fact]
    public async Task The_report_stands_alone_its_plots_are_labelled_SVG_and_users_text_stays_text()
    {
        var random = new Random(1);
        using var reader = new SequenceReader(
            new Experiment(
                MadeSequence
                    .Create(_box["s"], MadeSequence.Stereo, [random.Pose(), random.Pose(), random.Pose()])
                    .Folder
            ).WithParameter("<b>", "\"><i>")
        );
        using (var log = LogWriter.Create(_box["log"], "<script>alert(1)</script>", reader))
        {
            for (var frame = 0; frame < 3; frame++)
            {
                log.BeginFrame(frame);
                log.LogPose(random.Pose());
                log.EndFrame();
            }
        }

        await Evaluator.EvaluateAsync(_box["log"], new() { MoreSteps = ReportStep.WithPlots }, default);
        var page = _box.Read("log/evaluation/report.html");
        Assert.Contains("&lt;script&gt;alert(1)&lt;/script&gt; on made", page);
        Assert.All(["<script>alert", "<b>=", "\"><i>"], markup => Assert.DoesNotContain(markup, page));
        Assert.Contains("coverage 100%", page);
        Assert.All(Reference().Matches(page), match => Assert.StartsWith("data:", match.Groups[1].Value));
        var plots = Directory
            .GetFiles(_box["log/evaluation/plots"])
            .ToDictionary(file => Path.GetFileName(file), file => XDocument.Load(file).Root!);
        Assert.All(plots.Values, svg => Assert.Equal("{http://www.w3.org/2000/svg}svg", svg.Name.ToString()));
        Assert.All(["Translation error", "time (s)", "error (mm)"], label =>
            Assert.Contains(label, plots["translation-error.svg"].Value)
        );
        Assert.Contains("nothing to plot", plots["map-error.svg"].Value);
    }

    [Fact]
    public void Thinning_keeps_a_single_spike_and_a_single_gap()
    {
        using (var data = new DataFile(_box["long.dat"], "", "x", "y"))
        {
            Enumerable
                .Range(0, 50_000)
                .ToList()
                .ForEach(i =>
                    data.Add(
                        i,
                        i == 12_345 ? 9
                            : i == 30_001 ? double.NaN
                            : Math.Sin(i)
                    )
                );
        }

        var line = Thinning.Line(_box["long.dat"], "x", "y");
        Assert.InRange(line.Count, 1000, 3000);
        Assert.Equal(
            (12_345, 30_001),
            (line.Single(point => point.Y == 9).X, line.Single(point => double.IsNaN(point.Y)).X)
        );
    }

    [Fact]
    public void One_lost_frame_in_thousands_is_not_rounded_to_full_coverage() =>
        Assert.Equal("99.9%", Headline.Percent(9_999 / 10_000.0));

    public void Dispose() => _box.Dispose();

    [GeneratedRegex("(?:src|href)=\"([^\"#][^\"]*)")]
    private static partial Regex Reference();
}
