using VslamEval.Reporting.Formatting;
using VslamEval.Reporting.Interactive;
using VslamEval.Results.Summaries;
using VslamEval.Steps;

namespace VslamEval.Reporting.Page;

/// <summary>
/// The section of a report in which a slider steps through the frames. It holds only empty controls and canvases, which
/// the page's scripts find by their ids and fill from the <see cref="PageData"/>.
/// </summary>
internal static class FrameSection
{
    public static Html Of(PageData data, ProtocolInfo protocol)
    {
        Html slider = $"""<input id="slider" type="range" min="0" value="0" aria-label="frame">""";
        var imageView = data.Views.Count > 0 ? ImageView() : Html.Empty;
        var sceneView = data.Scene.Poses.Count > 0 ? SceneView(hasMap: data.Scene.Landmarks.Count > 0) : Html.Empty;
        var chartNote =
            $"Poses are measured after {ProtocolText.Alignment(protocol)}, and relative errors "
            + $"{ProtocolText.RpeStep(protocol)}. Click or drag in a chart to move the slider.";
        return $"""
            <section id="explorer">
            <h2>Frame by frame</h2>
            <div class="controls">{PlayControls()}{slider}<span id="frame-label"></span></div>
            <div class="views">
            {imageView}
            {sceneView}
            </div>
            <div id="charts"></div>
            <p class="quiet">{chartNote}</p>
            </section>
            """;
    }

    private static Html PlayControls() =>
        $"""
            <button id="play">play</button>
            <select id="speed" aria-label="speed"><option value="0.25">¼ speed</option>
            <option value="1" selected>real time</option><option value="4">4 times</option>
            <option value="16">16 times</option></select>
            """;

    /// <summary>The frame's image, with its measured and ideal positions.</summary>
    private static Html ImageView()
    {
        Html magnifications =
            $"""<option value="1">at true size</option>"""
            + $"""<option value="10">times 10</option>"""
            + $"""<option value="30" selected>times 30</option>""";
        Html colourKey =
            $"Red is a mismatch, beyond {ResultFiles.MismatchPixels} px, where the magnification ends. "
            + $"Orange is occluded.";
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
        var colourKey = "Grey is the truth, and blue the aligned estimate. The frustums open along each pose's z axis.";
        var mapAttribute = hasMap ? "" : "hidden";
        return $"""
            <div><canvas id="scene"></canvas><p class="quiet">{colourKey} Drag to turn, scroll to zoom in on the camera,
            and double-click to go back. <span {mapAttribute}>Orange is an outlier's truth.
            <label><input id="show-map" type="checkbox" checked> show the map</label>
            <label><input id="frame-map" type="checkbox"> fit the map into the view</label></span></p></div>
            """;
    }
}
