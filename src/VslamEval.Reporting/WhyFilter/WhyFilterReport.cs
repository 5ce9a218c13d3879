using System.Text.Json.Nodes;

namespace VslamEval.Reporting;

/// <summary>The page and the plots of <c>study why-filter</c>.</summary>
internal sealed class WhyFilterReport(JsonNode summary, Func<StudyCell, IEnumerable<Vector3d>> errorsOf)
{
    private readonly List<StudyCell> _cells = StudyCell.ListOf(summary["cells"]);

    private string Filter =>
        (bool)summary["plainFilter"]!
            ? "The filter is the plain one, as the paper prints it."
            : "The filter's linearisation bias is corrected, unlike the paper's.";

    private IEnumerable<List<StudyCell>> Panels =>
        _cells.GroupBy(cell => (cell.Setting, cell.Camera)).Select(panel => panel.ToList());

    /// <summary>Both methods side by side; with <paramref name="cornersOnly"/>, for each panel's least and most frames and points.</summary>
    public ComparisonTable Table(bool cornersOnly)
    {
        string Figure(double value) => double.IsFinite(value) ? Headline.Figure(value) : "n/a";
        string Rmse(StudyCell cell) =>
            Figure(1000 * cell["rmse"])
            + (
                cornersOnly || cell.Interval("rmseInterval") is not (var low and > 0, var high)
                    ? ""
                    : $" ({Figure(1000 * low)} to {Figure(1000 * high)})"
            );
        string Both(IEnumerable<StudyCell> pair, Func<StudyCell, string> text) => string.Join(" / ", pair.Select(text));
        return new(
            ["setting", "M", "N", "bound (mm)", "BA (mm)", "filter (mm)", "bits", "CPU (ms)", "failures", "NEES"],
            [
                .. Panels
                    .SelectMany(Pairs)
                    .Where(pair => !cornersOnly || IsCorner(pair[0]))
                    .Select(pair =>
                        (string[])
                            [
                                $"({pair[0].Setting}) {pair[0].Camera}",
                                $"{pair[0].Frames}",
                                $"{pair[0].Points}",
                                Figure(1000 * pair[0]["bound"]),
                                Rmse(pair[0]),
                                Rmse(pair[1]),
                                Both(pair, cell =>
                                    double.IsFinite(cell["entropyBits"])
                                        ? FormattableString.Invariant($"{cell["entropyBits"]:F1}")
                                        : "n/a"
                                ),
                                Both(pair, cell => Figure(1000 * cell["seconds"])),
                                Both(pair, cell => $"{cell.Json["failures"]}"),
                                Figure(pair[1]["nees"]),
                            ]
                    ),
            ],
            1
        );
    }

    public void Write(OutputFolder results)
    {
        Html Section(
            string heading,
            string note,
            IEnumerable<(string Name, Plot Plot)> plots,
            string layout = "plots"
        ) => ComparisonReport.Section(results, heading, note, plots, layout);
        IEnumerable<(string, Plot)> Each(
            string name,
            Func<IReadOnlyList<StudyCell>, Plot> draw,
            Func<List<StudyCell>, bool>? wanted = null
        ) =>
            Panels
                .Where(wanted ?? (_ => true))
                .Select(panel => ($"{name}-{panel[0].Setting}-{panel[0].Camera}", draw(panel)));
        IEnumerable<(string, Plot)> Scatters(List<StudyCell> panel) =>
            Pairs(panel)
                .Where(pair => IsCorner(pair[0]) && (panel[0].Setting == "i" || pair[0] == panel[0]))
                .Select(pair =>
                    (
                        $"errors-{pair[0].Setting}-{pair[0].Camera}-{pair[0].Frames}-{pair[0].Points}",
                        WhyFilterPlots.Errors(
                            pair,
                            errorsOf,
                            3000 * Math.Max(1e-6, panel[0][panel[0].Setting == "i" ? "bound" : "rmse"])
                                is > 0
                                    and var reach
                                ? reach
                                : 1
                        )
                    )
                );
        var poseUpdates = StudyCell.ListOf(summary["poseUpdates"]);
        var exponents = new ComparisonTable(
            ["setting", "method", "M", "N", "time grows as N to the"],
            [
                .. summary["exponents"]!
                    .AsArray()
                    .Select(fit =>
                        (string[])
                            [
                                $"({fit!["setting"]}) {fit["camera"]}",
                                $"{fit["method"]}",
                                $"{fit["frames"]}",
                                string.Join(", ", fit["points"]!.AsArray()),
                                FormattableString.Invariant($"{(double)fit["exponent"]!:F2}"),
                            ]
                    ),
            ],
            2
        );
        File.WriteAllText(
            results["table.md"],
            $"{Table(cornersOnly: false).ToMarkdown()}\nPairs are BA / filter. {Filter}\n"
        );
        File.WriteAllText(
            results[ResultFiles.Report],
            Html.Page(
                "Why filter?",
                $"""
            <h1>Why filter?</h1>
            <p class="quiet">Bundle adjustment and the information filter on the same simulated measurements, after Strasdat, Montiel and Davison, 2012: M frames after the first, N points in each,
            {summary["trials"]} trials a cell, seed {summary["seed"]}. {Filter} VslamEval {summary["tool"]}</p>
            {Warning.FromJson(summary).Select(ReportPage.Alert)}
            {Table(cornersOnly: true).ToHtml()}
            <p class="quiet">Pairs are BA / filter. Times are medians. A failure ends further off than both a tenth of the way and five times the bound; failures are in the RMSE, and left out of the bits and the NEES.
            Each method's bits count from its own least M and N here, so compare the methods by RMSE.</p>
            {Section("End-position errors", "After figures 3 and 5d. Both methods have the same noise, so where they agree a green dot lies on an orange one.", Panels.SelectMany(Scatters), "plots small")}
            {Section("Entropy reduction", "After figures 4, 5 and 7, against each method's own least M and N.", Each("entropy", WhyFilterPlots.Entropy))}
            {Section("RMSE and the bound", "After figure 4e and f.", Each("rmse", WhyFilterPlots.Rmse))}
            {Section("Failures", "Where there are any.", Each("failures", WhyFilterPlots.Failures, panel => panel.Exists(cell => cell["failures"] > 0)))}
            {Section("Frames or points?", "After figure 6.", [("doubling-frames", WhyFilterPlots.Doubling(_cells, frames: true)), ("doubling-points", WhyFilterPlots.Doubling(_cells, frames: false))])}
            {Section("Placing a frame on an uncertain map", "After figure 8: setting (i), one eye, M = 1, before the joint update.", [
                ("pose-rmse", WhyFilterPlots.ByMethod("Pose from the map alone: RMSE", poseUpdates, "rmse", "mm")),
                ("pose-cost", WhyFilterPlots.ByMethod("Pose from the map alone: cost", poseUpdates, "seconds", "CPU time (ms)"))])}
            {Section("Cost", "After figure 9.", Each(
                "cost", panel => WhyFilterPlots.ByMethod($"({panel[0].Setting}) {panel[0].Camera}, M = {panel[0].Frames}: cost", panel.Where(cell => cell.Frames == panel[0].Frames), "seconds", "CPU time (ms)"),
                panel => panel[0].Setting == _cells[0].Setting))}
            {exponents.ToHtml()}
            {Section("Bits a second", "After figure 10.", Each("efficiency", WhyFilterPlots.Efficiency))}
            {Section("Error against cost", "After figure 11. The lower left is best.", Each("error-cost", WhyFilterPlots.ErrorAgainstCost))}
            {Section("Does the filter know its error?", "The end position's error over its own covariance.", Each("nees", WhyFilterPlots.Nees))}
            <h2>Every cell</h2>
            {Table(cornersOnly: false).ToHtml()}
            """
            )
        );
    }

    private static IEnumerable<StudyCell[]> Pairs(List<StudyCell> panel) =>
        panel.GroupBy(cell => (cell.Frames, cell.Points)).Select(pair => pair.ToArray());

    private bool IsCorner(StudyCell cell) =>
        _cells.FindAll(other => (other.Setting, other.Camera) == (cell.Setting, cell.Camera)) is var panel
        && (cell.Frames == panel[0].Frames || cell.Frames == panel[^1].Frames)
        && (cell.Points == panel[0].Points || cell.Points == panel[^1].Points);
}
