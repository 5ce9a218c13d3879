using VslamEval.Reporting.Formatting;
using VslamEval.Reporting.Interactive;
using VslamEval.Steps;

namespace VslamEval.Reporting.Page;

/// <summary>
/// The section of a report in which a slider steps through the frames. It holds only empty controls and canvases, which
/// the page's scripts find by their ids and fill from the <see cref="PageData"/>.
/// </summary>
internal static class FrameSection
{
    public static Html Of(PageData data)
    {
        Html slider = $"""<input id="slider" type="range" min="0" value="0" aria-label="frame">""";
        var imageView = data.Views.Count > 0 ? ImageView() : Html.Empty;
        var sceneView = data.Poses.Count > 0 ? SceneView(hasMap: data.Landmarks.Count > 0) : Html.Empty;
        return $"""
            <section id="explorer">
            <h2>Frame by frame</h2>
            <div class="controls">{slider}<span id="frame-label"></span></div>
            <div class="views">
            {imageView}
            {sceneView}
            </div>
            <div id="charts"></div>
            </section>
            """;
    }

    /// <summary>The frame's image, with its measured and ideal positions.</summary>
    private static Html ImageView()
    {
        Html magnifications =
            $"""<option value="1">at true size</option>"""
            + $"""<option value="10">times 10</option>"""
            + $"""<option value="30" selected>times 30</option>""";
        Html colourKey =
            $"Red is a mismatch, beyond {ResultFiles.MismatchPixels} px and never magnified; orange is occluded.";
        return $"""
            <div><canvas id="image"></canvas><p class="quiet" id="image-note"></p>
            <p class="quiet">Rings are ideal positions, and dots measured ones with their errors
            <select id="magnify" aria-label="magnification">{magnifications}</select>.
            {colourKey} Click one for its page.</p></div>
            """;
    }

    /// <summary>The true and the estimated trajectory and map in three dimensions.</summary>
    private static Html SceneView(bool hasMap)
    {
        var colourKey = "Grey is the truth, blue the aligned estimate, orange an outlier's truth.";
        var mapSwitchAttribute = hasMap ? "" : "hidden";
        return $"""
            <div><canvas id="scene"></canvas><p class="quiet">{colourKey} Drag to turn, scroll to zoom.
            <label {mapSwitchAttribute}><input id="show-map" type="checkbox" checked> map</label></p></div>
            """;
    }
}
