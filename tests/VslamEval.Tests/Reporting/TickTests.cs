using System.Globalization;
using System.Xml.Linq;
using OxyPlot;
using VslamEval.Reporting.Plots;
using VslamEval.Reporting.Plots.Ticks;

namespace VslamEval.Tests.Reporting;

/// <summary>Every axis has several labels, which differ, say their tick's value, and have room.</summary>
public sealed class TickTests
{
    [Theory]
    [InlineData(0, 1, "0 0.2 0.4 0.6 0.8 1.0")]
    [InlineData(0, 4e-12, "0 1e-12 2e-12 3e-12 4e-12")]
    [InlineData(5412345.1, 5412345.5, "5412345.1 5412345.2 5412345.3 5412345.4 5412345.5")]
    [InlineData(-2e9, 2e9, "-2e9 -1e9 0 1e9 2e9")]
    public void Labels_have_the_digits_that_tell_them_apart(double low, double high, string expected)
    {
        var ticks = RoundTicks.Fit(low, high, lengthPixels: 150, isHorizontal: false);

        Assert.Equal(expected, string.Join(' ', ticks.Values.Select(ticks.Label)));
    }

    [Fact]
    public void Any_range_has_at_least_two_ticks_whose_labels_read_back_as_their_values()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 2000; trial++)
        {
            var span = Math.Pow(10, 30 * random.NextDouble() - 15);
            var low = span * Math.Pow(10, 6 * random.NextDouble()) * (random.NextDouble() - 0.5);

            var ticks = RoundTicks.Fit(low, low + span, random.Next(80, 600), isHorizontal: trial % 2 == 0);

            Assert.InRange(ticks.Values.Count, 2, 25);
            Assert.All(ticks.Values, value => Assert.Equal(value, Parse(ticks.Label(value)), ticks.Step / 100));
        }
    }

    [Theory]
    [InlineData(0, 0, false)]
    [InlineData(7.5, 7.5, false)]
    [InlineData(0.3, 0.30000000000000004, false)]
    [InlineData(1e-16, 3e-16, false)]
    [InlineData(101, 103, true)]
    [InlineData(42, 42, true)]
    [InlineData(1e-14, 1e9, true)]
    public void A_drawn_axis_has_labels_around_constant_tiny_and_vast_values(double low, double high, bool logarithmic)
    {
        var plot = new Plot("title", "x", "y").Logarithmic(x: false, logarithmic);
        plot.Line(name: null, [new DataPoint(0, low), new DataPoint(1, high)], Plot.Blue);

        // The labels of the y axis are the only texts that are aligned at their ends.
        var texts = XElement
            .Parse(plot.ToSvg())
            .Descendants()
            .Where(text => (string?)text.Attribute("text-anchor") == "end");
        var labels = texts.Select(text => text.Value).ToList();

        Assert.InRange(labels.Count, 3, 16);
        Assert.Distinct(labels);
        Assert.All(labels, label => Assert.InRange(label.Length, 1, 7));
        Assert.True(labels.Min(Parse) <= high && labels.Max(Parse) >= low);
    }

    [Fact]
    public void A_straight_path_far_from_the_origin_fills_its_plot()
    {
        DataPoint[] path = [new DataPoint(100, 5412345.5), new DataPoint(106, 5412345.5)];

        var svg = new Plot("title", "x", "y").Square().Line(name: null, path, Plot.Blue).ToSvg();

        Assert.Contains(">103<", svg);
        Assert.Contains(">5412345", svg);
    }

    private static double Parse(string label) => double.Parse(label, CultureInfo.InvariantCulture);
}
