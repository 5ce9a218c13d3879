using VslamEval.Processes.Slurm;
using VslamEval.Rendering.Setups;

namespace VslamEval.Rendering.Sequences;

/// <summary>
/// Has frames rendered by a Slurm job array. Each task runs <c>vslameval render</c> for one shard, from the truth that
/// is already in the sequence's folder.
/// </summary>
internal sealed class ClusterRender(SlurmExecutor cluster, Setup setup, RenderRequest request)
{
    /// <summary>These take about a quarter of an hour on one core.</summary>
    private const int ViewsPerTask = 1000;

    private const int MinDefaultTasks = 4;

    /// <summary>Stands for the samples of automatic blur, which are not known before the tasks measure them.</summary>
    private const int AssumedBlurSamples = 10;

    /// <param name="frames">The frames that are missing.</param>
    /// <param name="isDone">Looks for a frame in the sequence's folder.</param>
    /// <param name="scratchFolder">A folder that the nodes see too.</param>
    /// <param name="cancellation">Cancels the job.</param>
    public Task RunAsync(
        IReadOnlyList<int> frames,
        Func<int, bool> isDone,
        string scratchFolder,
        CancellationToken cancellation
    )
    {
        var tasks = cluster.Tasks ?? DefaultTaskCount(frames.Count);
        return cluster.RunAsync(
            TaskArguments(),
            tasks,
            frames,
            frame => frame,
            isDone,
            scratchFolder,
            request.Progress,
            cancellation
        );
    }

    private int DefaultTaskCount(int frameCount)
    {
        var samples = setup.Options.Samples(setup.Camera) ?? AssumedBlurSamples;
        var views = (long)frameCount * setup.Camera.CameraCount * samples;
        return (int)Math.Clamp(views / ViewsPerTask, MinDefaultTasks, SlurmExecutor.MaxDefaultTasks);
    }

    private string[] TaskArguments()
    {
        var folder = Path.GetFullPath(request.Folder);
        var setupFile = Path.Combine(folder, SequenceFolder.TruthFolderName, Setup.FileName);
        var range = request.RangeIn(setup);
        List<string> arguments = ["render", setupFile, "--out", folder, "--frames", $"{range.First}:{range.End}"];
        if (request.TrustScene)
        {
            arguments.Add("--trust-scene");
        }

        if (request.Jobs is { } jobs)
        {
            arguments.AddRange("--jobs", $"{jobs}");
        }

        return [.. arguments];
    }
}
