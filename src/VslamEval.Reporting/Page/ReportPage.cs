using VslamEval.Files;
using VslamEval.Reporting.Formatting;
using VslamEval.Reporting.Interactive;
using VslamEval.Reporting.Plots;
using VslamEval.Results.Summaries;
using VslamEval.Sequences;

namespace VslamEval.Reporting.Page;

/// <summary>What a report is made from.</summary>
/// <param name="Summary">The result of <c>evaluate</c> or of <c>score</c>.</param>
/// <param name="PathOf">Finds the data files and the plots.</param>
/// <param name="Sequence">Null for <c>score</c>, which has two trajectory files and so no images.</param>
/// <param name="Plots">The SVG files that were written, including those of users' own steps.</param>
internal sealed record ReportSource(
    ISummary Summary,
    ResultPaths PathOf,
    Sequence? Sequence,
    IReadOnlyList<string> Plots
)
{
    public PlottedRun Run => PlottedRun.Of(Summary, PathOf, Sequence?.IsRendered ?? false);
}

/// <summary>
/// The report of one run, as one self-contained page. The results come first, and then the means to find their causes.
/// </summary>
internal static class ReportPage
{
    private static readonly string[] MotionPlots = ["motion", "map-size"];

    private static readonly string[] MeasurementConditionPlots =
    [
        "error-by-motion",
        "error-by-angle",
        "error-by-age",
        "measurement-scatter",
    ];

    /// <summary>The last script uses what the others define.</summary>
    private static readonly string[] Scripts =
    [
        "canvas.js",
        "axes.js",
        "charts.js",
        "data.js",
        "image.js",
        "feature.js",
        "ground.js",
        "scene.js",
        "player.js",
        "report.js",
    ];

    public static string ToText(ReportSource source, CancellationToken cancellation)
    {
        var summary = source.Summary;
        var title = Headline.Title(summary);
        var worstLists = WorstList.FindAll(source.PathOf);
        var omissions = new List<string>();
        var data = PageDataReader.Read(source, worstLists, omissions, cancellation);

        Html body = $"""
            <h1>{title}</h1>
            {Overview(source)}
            {FrameSection.Of(data, source.Run.Protocol)}
            {WorstSection(worstLists, source.Run.Protocol)}
            {MotionSection(source)}
            {FeatureSection(data)}
            {MeasurementSection(source)}
            {UserPlotSection(source)}
            {StatisticsTable.Section(summary)}
            {Provenance.Section(summary, source.Sequence)}
            {OmissionSection(omissions)}
            <script type="application/json" id="data">{Html.Json(data)}</script>
            <script>{Scripts.Select(Html.Resource)}</script>
            """;
        return Html.Page(title, body);
    }

    /// <summary>A warning as every page of this tool shows it.</summary>
    public static Html Alert(Warning warning) =>
        $"""<p class="warning"><code>{warning.Code}</code> {warning.Message}</p>""";

    /// <summary>The path from above, and beside it the warnings and the leading metrics.</summary>
    private static Html Overview(ReportSource source)
    {
        var path = PlotSection.Images([NamedPlot.FileOf("trajectory")], source);
        return $"""
            <div class="overview">{path}<div>
            {source.Summary.Warnings.Select(Alert)}
            <div class="tiles">{Headline.Of(source.Summary).Select(Tile)}</div>
            </div></div>
            """;
    }

    private static Html Tile(Headline headline) =>
        $"""<div class="tile">{headline.Label}<b>{headline.Value}</b><p class="quiet">{headline.Detail}</p></div>""";

    private static Html WorstSection(List<WorstList> lists, ProtocolInfo protocol)
    {
        if (lists.Count == 0)
        {
            return Html.Empty;
        }

        var note =
            $"The largest single errors, outliers included. Poses are measured after "
            + $"{ProtocolText.Alignment(protocol)}, and relative errors {ProtocolText.RpeStep(protocol)}.";
        var hasFeatures = lists.Exists(list => list.Subject == WorstSubject.Feature);
        var landmarkNote = hasFeatures ? " Landmarks are measured after the map's own best fit." : "";
        return $"""
            <h2>The worst frames{(hasFeatures ? " and features" : "")}</h2>
            <p class="quiet">{note}{landmarkNote}</p>
            <div class="worst">{lists.Select(WorstLinks)}</div>
            """;
    }

    /// <summary>The page's script follows an address such as #frame-12 or #feature-7.</summary>
    private static Html WorstLinks(WorstList list)
    {
        var subject = list.Subject == WorstSubject.Feature ? "feature" : "frame";
        Html Link(WorstEntry entry) =>
            $"""<div><a href="#{subject}-{entry.Id}">{subject} {entry.Id}</a> {entry.Error}</div>""";

        return $"<div><b>{list.Title}</b>{list.Entries.Select(Link)}</div>";
    }

    private static Html MotionSection(ReportSource source)
    {
        if (source.Summary is not EvaluationSummary { Motion: not null })
        {
            return Html.Empty;
        }

        return PlotSection.OfFiles("Kinds of motion", MotionPlots.Select(NamedPlot.FileOf), source);
    }

    private static Html FeatureSection(PageData data) =>
        data.Features.Count > 0 ? Html.Resource("feature.html") : Html.Empty;

    private static Html MeasurementSection(ReportSource source)
    {
        if (source.Summary is not EvaluationSummary { Measurements.Error: not null })
        {
            return Html.Empty;
        }

        var files = MeasurementConditionPlots.Select(NamedPlot.FileOf);
        return PlotSection.OfFiles("What the measurement error depends on", files, source);
    }

    private static Html UserPlotSection(ReportSource source)
    {
        bool IsStandard(string file) => PlotStep.Outputs.Any(pattern => StepContext.Matches(pattern, file));

        return PlotSection.OfFiles("Your own steps", source.Plots.Where(file => !IsStandard(file)), source);
    }

    private static Html OmissionSection(List<string> omissions)
    {
        var sentences = omissions.Select(omission => $"{char.ToUpperInvariant(omission[0])}{omission[1..]}. ");
        var text = string.Concat(sentences) + "The statistics use all the data, which is in data/ beside this page.";
        return $"""
            <h2>What this page leaves out</h2>
            <p class="quiet" id="thinned">{text}</p>
            """;
    }
}
