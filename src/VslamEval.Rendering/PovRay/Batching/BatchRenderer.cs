using System.Numerics;
using CliWrap;
using VslamEval.Cameras;
using VslamEval.Files;
using VslamEval.Rendering.PovRay.Cameras;
using VslamEval.Rendering.PovRay.Language;
using VslamEval.Rendering.PovRay.Rewriting;
using VslamEval.Rendering.PovRay.Running;
using VslamEval.Rendering.PovRay.Staging;
using VslamEval.Rendering.Views;

namespace VslamEval.Rendering.PovRay.Batching;

/// <summary>
/// Renders many views in one POV-Ray process, since starting one costs more than a plain image does. The views are the
/// frames of an animation, for each of which the scene is parsed anew, or the tiles of one image from a shared parse.
/// They come back through a pipe, so they need no scratch space.
/// </summary>
/// <param name="Camera">The camera on its path.</param>
/// <param name="Stage">The staged scene.</param>
/// <param name="Mesh">The mesh camera, or null where POV-Ray's own pinhole will do.</param>
/// <param name="SharesParse">Whether the views are tiles of one image, which needs a mesh camera.</param>
/// <param name="Options">POV-Ray's options for the quality and the encoding.</param>
internal sealed record BatchRenderer(
    MovingCamera Camera,
    SceneStage Stage,
    MeshCamera? Mesh,
    bool SharesParse,
    IReadOnlyList<string> Options
)
{
    // The most frames of an animation in one process, without and with a mesh camera.
    private const int MaxPinholeFrames = 48;
    private const int MaxMeshFrames = 8;

    /// <summary>
    /// The limit for all tiles of an image together. The lookup of a ray goes through a hundredth of all triangles, so
    /// fine grids soon cost more than the parses that they save.
    /// </summary>
    private const int MaxTriangles = 60_000;

    /// <summary>POV-Ray holds a whole image in memory, at five floats a pixel.</summary>
    private const int BytesPerPixel = 5 * sizeof(float);

    // An image of many tiles may take this many bytes, and no more than this share of the machine's memory.
    private const double MaxImageBytes = 1.75e9;
    private const double MaxShareOfMemory = 0.15;

    /// <summary>POV-Ray is allowed this much more memory than the image should need.</summary>
    private const int SpareMegabytes = 128;

    private const int WriteBufferSize = 1 << 16;

    /// <summary>Source that goes between the scene and the camera.</summary>
    public string SourceBeforeCamera { get; init; } = "";

    /// <summary>The most views that are worth a process, or that it can hold.</summary>
    public int MaxViews
    {
        get
        {
            if (Mesh is null)
            {
                return MaxPinholeFrames;
            }

            return SharesParse ? MaxTiles(Mesh.Grid) : MaxMeshFrames;
        }
    }

    /// <summary>The memory that POV-Ray needs for the image of a full batch.</summary>
    public double ImageBytes => (double)BytesPerPixel * Tile.Width * ImageHeightFor(MaxViews);

    private Tile Tile => Mesh?.Grid.Tile ?? Tile.WithoutMargin(Camera.Camera.Width, Camera.Camera.Height);

    public BatchRenderer WithOptions(params string[] further) => this with { Options = [.. Options, .. further] };

    public PpmReader NewReader() => new(Camera.Camera.Width, Camera.Camera.Height, Tile);

    /// <summary>
    /// Splits views into batches for one process each. Views that share a mesh must be near each other.
    /// </summary>
    public IEnumerable<View[]> Batches(IEnumerable<View> views)
    {
        var batch = new List<View>();
        foreach (var view in views)
        {
            var isTooFar = batch.Count > 0 && SharesParse && !Mesh!.CanShareMesh(batch[0], view);
            if (batch.Count == MaxViews || isTooFar)
            {
                yield return [.. batch];
                batch.Clear();
            }

            batch.Add(view);
        }

        if (batch.Count > 0)
        {
            yield return [.. batch];
        }
    }

    /// <summary>Renders any number of views, in one process after another.</summary>
    public async Task RenderAsync(IEnumerable<View> views, int threads, ViewSink sink, CancellationToken cancellation)
    {
        foreach (var batch in Batches(views))
        {
            using var job = Stage.OpenJob();
            await RenderBatchAsync(job, batch, threads, sink, cancellation);
        }
    }

    /// <summary>Renders one of the <see cref="Batches"/> in one process.</summary>
    public async Task RenderBatchAsync(
        SceneJob job,
        View[] views,
        int threads,
        ViewSink sink,
        CancellationToken cancellation
    )
    {
        var layout = new BatchLayout(views.Length, SharesParse ? views.Length : 1, ImageHeightFor(views.Length));
        var source = SourceBeforeCamera + Pristine.WithFreshCamera(CameraForEachImage(job, views, layout));
        var options = OptionsFor(layout, threads);

        // All tiles of an image arrive at its end, so until then only POV-Ray's own messages tell the progress.
        using var output = new BatchOutput(layout, sink, cancellation);
        var watch = SharesParse ? new PovRayWatch(ShareRendered: output.ReportShareRendered) : null;
        try
        {
            var images = PipeTarget.Create(output.ReadAsync);
            var messages = await job.RunAsync(source, options, images, watch, output.Abort);
            output.ThrowIfFailed();
            if (!output.HasAllViews)
            {
                throw Stage.Explain(messages);
            }
        }
        catch (OperationCanceledException)
        {
            // If it is the output that has ended the process, its own failure is the one to report.
            output.ThrowIfFailed();
            throw;
        }
    }

    private static int MaxTiles(RayGrid grid)
    {
        var bytes = Math.Min(MaxImageBytes, MaxShareOfMemory * GC.GetGCMemoryInfo().TotalAvailableMemoryBytes);
        var rowsThatFit = bytes / BytesPerPixel / grid.Tile.Width;
        var heightAsPowerOfTwo = double.Exp2(Math.ILogB(rowsThatFit));

        var tilesByMemory = heightAsPowerOfTwo / grid.Tile.Height;
        var tilesByTriangles = MaxTriangles / grid.TriangleCount;
        return (int)Math.Max(1, Math.Min(tilesByTriangles, tilesByMemory));
    }

    /// <summary>
    /// POV-Ray divides a row by the image's height. A power of two does that exactly, so a view's rays are the same to
    /// the last bit whichever tile it gets.
    /// </summary>
    private int ImageHeightFor(int viewCount) =>
        SharesParse ? (int)BitOperations.RoundUpToPowerOf2((uint)(viewCount * Tile.Height)) : Tile.Height;

    /// <summary>Our own <see cref="Options"/> follow the number of rows, so that they can override it.</summary>
    private string[] OptionsFor(BatchLayout layout, int threads)
    {
        var imageMegabytes = (int)(ImageBytes / 1e6);
        return
        [
            PovRayOptions.FirstRows(Tile.Height * layout.ViewsPerImage),
            .. Options,
            .. PovRayOptions.ImageSize(Tile.Width, layout.ImageHeight),
            PovRayOptions.ImageMemory(imageMegabytes + SpareMegabytes),
            .. PovRayOptions.PpmToPipe,
            .. PovRayOptions.Animation(layout.ImageCount),
            PovRayOptions.Threads(threads),
        ];
    }

    /// <summary>The source that picks a camera by the frame of POV-Ray's animation.</summary>
    private string CameraForEachImage(SceneJob job, View[] views, BatchLayout layout)
    {
        var cases = new List<string>();
        foreach (var (imageIndex, imageViews) in views.Chunk(layout.ViewsPerImage).Index())
        {
            var camera = Mesh is null
                ? PinholeStatement(imageViews[0])
                : IncludeMeshCamera(Mesh, job.OwnFile($"camera{imageIndex}.inc"), imageViews, layout.ImageHeight);
            cases.Add($"#case ({imageIndex}) {camera} #break\n");
        }

        return $"#switch (frame_number)\n{string.Concat(cases)}#end";
    }

    private string PinholeStatement(View view)
    {
        // Without a rolling shutter, all rows have the same pose.
        var worldFromCamera = Camera.WorldFromCamera(view.Time, row: 0, view.CameraIndex);
        return PovSource.Camera(Camera.Camera, worldFromCamera, Stage.Axes, view);
    }

    /// <summary>Each mesh gets a file of its own, or every frame's parse would read through all meshes.</summary>
    private static string IncludeMeshCamera(MeshCamera mesh, string path, View[] views, int imageHeight)
    {
        using var writer = new StreamWriter(path, append: false, TextFile.Utf8, WriteBufferSize);
        mesh.Write(writer, views, imageHeight);
        return $"#include \"{Path.GetFileName(path)}\"";
    }
}
