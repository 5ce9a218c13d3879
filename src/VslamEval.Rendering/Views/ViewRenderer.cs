using CliWrap;

namespace VslamEval.Rendering;

/// <summary>
/// Renders many views in one POV-Ray process, since starting one costs more than a plain image does: as the frames of an animation, each
/// parsed anew, or as tiles of one image from one parse. They come back through a pipe, so they need no scratch space.
/// </summary>
internal sealed record ViewRenderer(
    MovingCamera Camera,
    SceneStage Stage,
    CameraMesh? Mesh,
    bool SharesParse,
    IReadOnlyList<string> Options
)
{
    /// <summary>POV-Ray holds a whole image, at five floats a pixel.</summary>
    private const int BytesPerPixel = 20;

    /// <summary>Goes between the scene and the camera.</summary>
    public string Ending { get; init; } = "";

    /// <summary>The most views that are worth a process, or that it can hold.</summary>
    public int MaxViews =>
        Mesh is null ? 48
        : !SharesParse ? 8
        // A ray's lookup goes through a hundredth of all the triangles, so fine grids soon cost more than the parses that they save.
        : (int)
            Math.Max(
                1,
                Math.Min(
                    60_000 / Mesh.Triangles,
                    double.Exp2(
                        Math.ILogB(
                            Math.Min(1.75e9, 0.15 * GC.GetGCMemoryInfo().TotalAvailableMemoryBytes)
                                / BytesPerPixel
                                / Tile.Width
                        )
                    ) / Tile.Height
                )
            );

    public double ImageBytes => (double)BytesPerPixel * Tile.Width * HeightFor(MaxViews);

    private Tile Tile => Mesh?.Tile ?? new(0, 0, Camera.Camera.Width, Camera.Camera.Height);

    /// <summary>With <paramref name="tolerance"/> as for <see cref="CameraMesh"/>, where POV-Ray's own pinhole will not do.</summary>
    public static async Task<ViewRenderer> CreateAsync(
        MovingCamera camera,
        SceneStage stage,
        bool sharesParse,
        double tolerance,
        IReadOnlyList<string> options,
        CancellationToken cancellation
    ) =>
        new(
            camera,
            stage,
            sharesParse || camera.Camera is not { Distortion: null, Readout: 0 }
                ? new(camera, stage.Axes, await MeshProbe.OffsetAsync(cancellation), tolerance)
                : null,
            sharesParse,
            options
        );

    public PpmReader NewReader() => new(Camera.Camera.Width, Camera.Camera.Height, Tile);

    /// <param name="views">Any number.</param>
    /// <param name="reader">Holds each view in turn.</param>
    /// <param name="threads">For POV-Ray.</param>
    /// <param name="viewDone">Called for each.</param>
    /// <param name="progress">Gets each further share of the work, in views.</param>
    /// <param name="cancellation">Ends POV-Ray.</param>
    public async Task RenderAsync(
        IEnumerable<View> views,
        PpmReader reader,
        int threads,
        Action viewDone,
        Action<double> progress,
        CancellationToken cancellation
    )
    {
        foreach (var batch in views.Chunk(MaxViews))
        {
            using var job = Stage.OpenJob();
            await RenderAsync(job, batch, reader, threads, viewDone, progress, cancellation);
        }
    }

    /// <summary>In one process.</summary>
    public async Task RenderAsync(
        SceneStage.Job job,
        View[] views,
        PpmReader reader,
        int threads,
        Action viewDone,
        Action<double> progress,
        CancellationToken cancellation
    )
    {
        var images = views.Chunk(SharesParse ? views.Length : 1).ToList();
        var cases = images.Select((tiles, i) => $"#case ({i}) {Statement(job, tiles, i)} #break\n");
        string[] options =
        [
            $"+ER{Tile.Height * images[0].Length}",
            .. Options,
            $"+W{Tile.Width}",
            $"+H{HeightFor(views.Length)}",
            $"+MI{(int)(ImageBytes / 1e6) + 128}",
            "+FP16",
            "+O-",
            "+KFI0",
            $"+KFF{images.Count - 1}",
            "+KI0",
            "+KF0",
            $"+WT{threads}",
        ];
        var (done, reported) = (0, 0.0);
        void Report(double count)
        {
            lock (images)
            {
                progress(Math.Max(0, count - reported));
                reported = Math.Max(reported, count);
            }
        }

        // CliWrap waits for the process before it looks at the pipe, so a failed write must end the process itself.
        using var abort = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        Exception? failure = null;
        var target = PipeTarget.Create(
            async (stream, token) =>
            {
                try
                {
                    while (
                        done < views.Length
                        && (
                            done % images[0].Length != 0
                            || await reader.StartAsync(stream, HeightFor(views.Length), token)
                        )
                        && await reader.NextAsync(stream, token)
                    )
                    {
                        viewDone();
                        Report(++done);
                    }

                    await stream.CopyToAsync(Stream.Null, token);
                }
                catch (Exception e) when (e is not OperationCanceledException || !token.IsCancellationRequested)
                {
                    failure = e;
                    await abort.CancelAsync();
                }
            }
        );
        try
        {
            var watch = SharesParse ? new PovRayWatch(Rendered: share => Report(0.95 * share * views.Length)) : null;
            var messages = await job.RunAsync(
                $"{Ending}#switch (frame_number)\n{string.Concat(cases)}#end",
                options,
                target,
                watch,
                abort.Token
            );
            failure ??= done < views.Length ? Stage.Explain(messages) : null;
        }
        catch (OperationCanceledException) when (failure is not null) { }

        if (failure is not null)
        {
            System.Runtime.ExceptionServices.ExceptionDispatchInfo.Throw(failure);
        }
    }

    // POV-Ray divides a row by the height. A power of two does that exactly, so a view's rays are the same to the last bit whichever tile it gets.
    private int HeightFor(int views) =>
        SharesParse ? (int)System.Numerics.BitOperations.RoundUpToPowerOf2((uint)(views * Tile.Height)) : Tile.Height;

    private string Statement(SceneStage.Job job, View[] tiles, int image)
    {
        if (Mesh is null)
        {
            return PovSource.Camera(
                Camera.Camera,
                Camera.WorldFromEye(tiles[0].Time, 0, tiles[0].Eye),
                Stage.Axes,
                tiles[0]
            );
        }

        // A file of its own, or every frame would read through the meshes of all.
        var path = job.FileFor($"camera{image}.inc");
        using var writer = new StreamWriter(path, append: false, TextFile.Utf8, 1 << 16);
        Mesh.Write(writer, tiles, HeightFor(tiles.Length));
        return $"#include \"{Path.GetFileName(path)}\"";
    }
}
