using VslamEval.Processes;
using VslamEval.Processes.Slurm;
using VslamEval.Rendering.Setups;

namespace VslamEval.Rendering.Sequences;

/// <summary>Which frames of a setup to render, where to, and on which machines.</summary>
/// <param name="Folder">The folder of the sequence.</param>
internal sealed record RenderRequest(string Folder)
{
    /// <summary>
    /// How many renderers of one thread each run at once. By default there are as many as keep all cores busy and fit
    /// in memory.
    /// </summary>
    public int? Jobs { get; init; }

    public int FirstFrame { get; init; }

    /// <summary>The frame after the last one that is wanted.</summary>
    public int EndFrame { get; init; } = int.MaxValue;

    /// <summary>The frames of this process, where others render the rest into the same folder.</summary>
    public Shard? Shard { get; init; }

    /// <summary>The cluster that renders the frames in place of this process.</summary>
    public SlurmExecutor? Cluster { get; init; }

    /// <summary>Whether the scene may write files.</summary>
    public bool TrustScene { get; init; }

    /// <summary>Gets the colour views done and the views to do, from any thread. A cluster counts frames.</summary>
    public Action<long, long> Progress { get; init; } = (_, _) => { };

    /// <summary>Gets the depth images done and the images to do, from any thread.</summary>
    public Action<long, long> DepthProgress { get; init; } = (_, _) => { };

    /// <summary>Gets warnings.</summary>
    public Action<string> Notice { get; init; } = _ => { };

    /// <summary>Is told what is going on, where that takes long.</summary>
    public Action<string> Note { get; init; } = _ => { };

    /// <summary>The frames that are wanted and that the setup has.</summary>
    /// <exception cref="InputException">There is no such frame.</exception>
    public FrameSpan RangeIn(Setup setup)
    {
        var end = Math.Min(EndFrame, setup.FrameCount);
        if (FirstFrame >= end)
        {
            throw new InputException(
                $"--frames picks no frame: the setup has frames 0 to {setup.FrameCount - 1}. "
                    + "A:B means from A up to, but not including, B."
            );
        }

        return new FrameSpan(FirstFrame, end);
    }
}
