namespace VslamEval.Rendering;

/// <summary>
/// POV-Ray samples radiosity where the view needs it, so a wall's light would change from frame to frame. Here photons and radiosity are
/// gathered once along the whole path, and every view loads them. One thread does it, since only then is the result the same each time.
/// </summary>
internal static class Lighting
{
    private const string RadiosityFile = "vslameval.rca";
    private const int MaxViews = 200;

    /// <summary>The files in a sequence's folder.</summary>
    public static readonly string[] Names = ["lighting/photons.ph", "lighting/radiosity.rca"];

    /// <summary>Gathers what the folder lacks, and returns a renderer that uses it.</summary>
    public static async Task<ViewRenderer> LoadAsync(
        ViewRenderer renderer,
        Setup setup,
        SceneSurvey survey,
        string folder,
        RenderRequest request,
        CancellationToken cancellation
    )
    {
        async Task GatherAsync(string name, string file, string[] options, IEnumerable<View> views)
        {
            var path = Path.Combine(folder, name);
            if (!File.Exists(path))
            {
                request.Note($"gathering the scene's {Path.GetFileNameWithoutExtension(name)}");
                await File.WriteAllBytesAsync(renderer.Stage.FileFor(file), [], cancellation);
                using var job = renderer.Stage.OpenJob();
                var gatherer = renderer with { Options = [.. renderer.Options, "-A", .. options] };
                foreach (var batch in views.Chunk(renderer.MaxViews))
                {
                    await gatherer.RenderAsync(job, batch, renderer.NewReader(), 1, () => { }, _ => { }, cancellation);
                }

                using var gathered = File.OpenRead(job.PathOf(file));
                AtomicFile.Write(path, gathered.CopyTo);
            }

            File.Copy(path, renderer.Stage.FileFor(file), overwrite: true);
        }

        if (survey.HasPhotons && setup.Options.Quality >= 9)
        {
            await GatherAsync(
                Names[0],
                SceneRewriter.PhotonFile,
                ["Declare=VSLAMEVAL_SavePhotons=1", "+ER2"],
                [new(setup.FrameTime(0))]
            );

            // A scene may shoot photons at nothing.
            renderer =
                new FileInfo(renderer.Stage.FileFor(SceneRewriter.PhotonFile)).Length == 0
                    ? renderer
                    : renderer with
                    {
                        Options = [.. renderer.Options, "Declare=VSLAMEVAL_LoadPhotons=1"],
                    };
        }

        if (survey.HasRadiosity && setup.Options.Quality >= 9)
        {
            var count = Math.Min(setup.FrameCount * setup.Camera.Eyes, Math.Clamp(setup.FrameCount / 8, 4, MaxViews));
            var views = Enumerable
                .Range(0, count)
                .Select(i => new View(
                    setup.FrameTime((int)((long)i * (setup.FrameCount - 1) / Math.Max(1, count - 1))),
                    i % setup.Camera.Eyes
                ));
            await GatherAsync(Names[1], RadiosityFile, [$"+RF{RadiosityFile}", "+RFI", "+RFO"], views);
            renderer = renderer with
            {
                Options =
                [
                    .. renderer.Options,
                    $"+RF{RadiosityFile}",
                    "+RFI",
                    "-RFO",
                    "Declare=VSLAMEVAL_LoadRadiosity=1",
                ],
            };
        }

        return renderer;
    }
}
