using System.Text.Json.Nodes;
using System.Xml.Linq;
using VslamEval.Files;

namespace VslamEval.Tests.Experiments;

/// <summary>
/// Runs the bundled batch of Funke and Pietzsch's experiment from end to end. The oracle is what must hold of any sound
/// matcher: each better way of matching has a smaller error, and motion blur makes it larger.
/// </summary>
public sealed class PaperExperimentTests : IDisposable
{
    private const string SharpSequence = "cube-loop";
    private const string BlurredSequence = "cube-loop-blurred";

    private readonly Sandbox _box = new();

    [Fact]
    [Trait("Category", LongTests.Category)]
    public async Task The_papers_experiment_holds_at_a_small_size()
    {
        WriteSmallBatch("paper.xml");

        var comparison = await _box.JsonAsync("batch", "paper.xml");

        Assert.All(comparison["groups"]!.AsArray(), group => Assert.True((bool)group!["complete"]!));
        AssertBetterMatchingHasSmallerErrors(comparison);
        AssertBlurRaisesErrors(comparison);
        AssertOracleIsMarkedAndSplitsTheAte(comparison);
    }

    public void Dispose() => _box.Dispose();

    /// <summary>The bundled batch with one seed, on the first two seconds of the loop, at half the size.</summary>
    private void WriteSmallBatch(string name)
    {
        var batch = XDocument.Load(Path.Combine(Repository.Bundled, "experiments/funke-pietzsch.xml"));

        // At this size, the blurred setup needs the long shutter to keep its blur at ten pixels.
        string[] shutterSeconds = ["0", "0.06"];
        foreach (var (setup, shutter) in batch.Root!.Elements("setup").Zip(shutterSeconds))
        {
            var camera =
                $"""<camera source="bumblebee" width="320" height="240" frameRate="15" shutter="{shutter}"/>""";
            setup.Add(XElement.Parse(camera));
            setup.Add(XElement.Parse("""<trajectory source="handheld-loop" from="0.5" to="2"/>"""));
            setup.Add(XElement.Parse("""<options blurSamples="5" antialiasingDepth="2"/>"""));
        }

        batch.Root.Element("vary")!.Remove();
        batch.Save(_box[name]);
    }

    private static void AssertBetterMatchingHasSmallerErrors(JsonNode comparison)
    {
        string[] systemsFromWorstToBest = ["pixel", "subpixel", "true normals", "ideal matching"];
        var summaries = systemsFromWorstToBest.Select(system => SummaryOf(comparison, SharpSequence, system));
        var meanErrors = summaries.Select(summary => summary.Number("measurements.error.mean")).ToArray();
        Assert.Equal(meanErrors.OrderDescending(), meanErrors);
        Assert.Equal(0, meanErrors[^1], tolerance: 1e-9);

        // Rounding to whole pixels alone gives a standard deviation of 1 / sqrt(12), which is 0.29.
        var wholePixels = SummaryOf(comparison, SharpSequence, "pixel");
        Assert.InRange(wholePixels.Number("measurements.std.v"), 0.27, 0.36);
    }

    private static void AssertBlurRaisesErrors(JsonNode comparison)
    {
        var sharp = SummaryOf(comparison, SharpSequence, "subpixel");
        var blurred = SummaryOf(comparison, BlurredSequence, "subpixel");
        string[] errorPaths = ["measurements.error.mean", "map.error.mean"];
        Assert.All(errorPaths, path => Assert.True(blurred.Number(path) > sharp.Number(path), path));

        var stdAlongMotion = blurred.Number("measurements.stdByMotion.along");
        var stdAcrossMotion = blurred.Number("measurements.stdByMotion.across");
        Assert.True(stdAlongMotion > stdAcrossMotion);
    }

    private static void AssertOracleIsMarkedAndSplitsTheAte(JsonNode comparison)
    {
        Assert.False((bool)SummaryOf(comparison, SharpSequence, "subpixel")["oracleAssisted"]!);
        Assert.True((bool)SummaryOf(comparison, SharpSequence, "true normals")["oracleAssisted"]!);

        // On each of the two sequences, three systems are set against the one with ideal matching.
        var splits = comparison["splits"]!.AsArray();
        Assert.Equal(6, splits.Count);
        Assert.All(splits, split => Assert.InRange(split!.Number("matching"), 0, split!.Number("ate")));
    }

    private static JsonNode SummaryOf(JsonNode comparison, string sequence, string system)
    {
        bool IsWanted(JsonNode? group)
        {
            var variables = group!["variables"]!;
            return (string?)variables["sequence"] == sequence && (string?)variables["system"] == system;
        }

        var wantedGroup = comparison["groups"]!.AsArray().Single(IsWanted)!;
        var log = (string)wantedGroup["runs"]![0]!["log"]!;
        return JsonNode.Parse(File.ReadAllText(Path.Combine(log, "evaluation/summary.json")))!;
    }
}
