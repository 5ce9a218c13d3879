using CliWrap;
using VslamEval.Processes;
using VslamEval.Rendering.PovRay.Running;
using VslamEval.Rendering.PovRay.Staging;

namespace VslamEval.Rendering.PovRay.Confirming;

/// <summary>Renders probes as an image of one row, with a pixel for each.</summary>
/// <param name="stage">The scene, staged for <see cref="StagePurpose.Images"/>.</param>
/// <param name="quality">The quality level of the images.</param>
internal sealed class ProbeRenderer(SceneStage stage, int quality)
{
    /// <summary>A bead that gives less than this has not been rendered, whatever the scene's gamma.</summary>
    private const double MinReferenceLight = 1e3;

    private volatile bool _hasRefracted;

    /// <summary>Whether any ray so far has been bent. POV-Ray counts those in its statistics.</summary>
    public bool HasRefracted => _hasRefracted;

    /// <summary>Returns the light of each probe, in their order.</summary>
    public async Task<ProbeLight[]> RenderAsync(IReadOnlyList<Probe> probes, CancellationToken cancellation)
    {
        var lights = new ProbeLight[probes.Count];
        foreach (var wave in ProbeWaves.Of(probes))
        {
            var probesOfWave = wave.ConvertAll(index => probes[index]);
            var lightsOfWave = await RayProcesses.RunAsync(probesOfWave, RenderInOneProcessAsync, cancellation);
            foreach (var (index, light) in wave.Zip(lightsOfWave))
            {
                lights[index] = light;
            }
        }

        return lights;
    }

    private async Task<ProbeLight[]> RenderInOneProcessAsync(Probe[] probes, CancellationToken cancellation)
    {
        var scene = new ProbeScene(probes, stage.Axes, hasTransparency: quality >= PovRayOptions.TransparencyQuality);
        using var job = stage.OpenJob();
        using var image = new MemoryStream();
        var options = OptionsFor(scene.PixelCount);
        var messages = await job.RunAsync(
            scene.Source(),
            options,
            PipeTarget.ToStream(image),
            watch: null,
            cancellation
        );
        if (messages.ExitCode != 0 || HdrRow.TryRead(image.ToArray(), scene.PixelCount) is not { } pixels)
        {
            throw stage.Explain(messages);
        }

        if (messages.HasRefractedRays)
        {
            _hasRefracted = true;
        }

        var reference = pixels[scene.ReferencePixel].Y;
        if (reference < MinReferenceLight)
        {
            throw new ToolException(
                "POV-Ray's mesh_camera does not show a bead that is in plain view, so no truth can be confirmed. "
                    + "Check povray.ini, or use POV-Ray 3.7.0."
            );
        }

        // POV-Ray raises all light to the power of the scene's gamma. A bead with nothing before it tells that power.
        var gamma = Math.Log(reference) / Math.Log(ProbeScene.BeadLight);
        double ShareOf(double light) => Math.Pow(light / reference, 1 / gamma);

        var colours = scene.PixelOfEachProbe().Select(pixel => pixels[pixel]);
        return [.. colours.Select(colour => new ProbeLight(ShareOf(colour.X), ShareOf(colour.Y), ShareOf(colour.Z)))];
    }

    /// <summary>
    /// Fog, media and radiosity change the light on a ray without being surfaces, so the quality leaves them out.
    /// POV-Ray finds the objects that all rays start inside of from the first ray of a thread, so there is only one.
    /// </summary>
    private string[] OptionsFor(int width)
    {
        return
        [
            .. PovRayOptions.ImageSize(width, height: 1),
            .. PovRayOptions.HdrToPipe,
            PovRayOptions.Quality(Math.Min(quality, PovRayOptions.SurfaceQuality)),
            PovRayOptions.NoAntialiasing,
            PovRayOptions.NoAlphaChannel,
            PovRayOptions.NoDither,
            PovRayOptions.KeepBounds,
            PovRayOptions.PrintStatistics,
            PovRayOptions.Threads(1),
        ];
    }
}
