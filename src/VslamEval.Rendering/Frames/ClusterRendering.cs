using VslamEval.Processes;

namespace VslamEval.Rendering;

/// <summary>Has the frames of a sequence rendered by a Slurm job array.</summary>
internal static class ClusterRendering
{
    // About a quarter of an hour on one core.
    private const int ViewsPerTask = 1000;

    public static Task RenderAsync(
        this SlurmExecutor cluster,
        Setup setup,
        RenderRequest request,
        IReadOnlyList<int> frames,
        Func<int, bool> isDone,
        string scratch,
        CancellationToken cancellation
    )
    {
        var (folder, (first, end)) = (Path.GetFullPath(request.Folder), request.RangeIn(setup));
        var views = (long)frames.Count * setup.Camera.Eyes * (setup.Options.Samples(setup.Camera) ?? 10);
        string[] arguments =
        [
            "render",
            Path.Combine(folder, "truth", "setup.xml"),
            "--out",
            folder,
            "--frames",
            $"{first}:{end}",
            .. request.TrustScene ? (string[])["--trust-scene"] : [],
            .. request.Jobs is { } jobs ? (string[])["--jobs", $"{jobs}"] : [],
        ];
        return cluster.RunAsync(
            arguments,
            cluster.Tasks ?? (int)Math.Clamp(views / ViewsPerTask, 4, SlurmExecutor.MaxDefaultTasks),
            frames,
            item => item,
            isDone,
            scratch,
            request.Progress,
            cancellation
        );
    }
}
