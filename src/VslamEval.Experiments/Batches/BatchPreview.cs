using VslamEval.Sequences;

namespace VslamEval.Experiments.Batches;

/// <summary>The work that a batch would do: the result of <c>batch --dry-run</c>.</summary>
internal sealed record BatchPreview(IReadOnlyList<SequencePreview> Sequences, IReadOnlyList<RunPreview> Runs)
{
    public static BatchPreview Of(BatchPlan plan, BatchRunner runner)
    {
        var sequences = plan.Sequences.Select(SequencePreview.Of).ToList();
        var runs = plan.Runs.Select(run => new RunPreview(run.Folder, runner.IsDone(run))).ToList();
        return new BatchPreview(sequences, runs);
    }
}

/// <summary>The size of one sequence of a batch.</summary>
/// <param name="Folder">Where the sequence is, or will be rendered to.</param>
/// <param name="Frames">The number of its frames.</param>
/// <param name="Views">
/// The images to render for it: one for each frame, camera and motion blur sample. It is null where the renderer picks
/// the number of samples.
/// </param>
/// <param name="Exists">Whether the folder already holds a finished sequence.</param>
internal sealed record SequencePreview(string Folder, int Frames, long? Views, bool Exists)
{
    public static SequencePreview Of(PlannedSequence sequence)
    {
        if (sequence.Setup is not { } setup)
        {
            var frameCount = Sequence.Load(sequence.Folder).Frames.Count;
            return new SequencePreview(sequence.Folder, frameCount, Views: 0, sequence.Exists);
        }

        var views = (long)setup.FrameCount * setup.Camera.CameraCount * setup.Options.Samples(setup.Camera);
        return new SequencePreview(sequence.Folder, setup.FrameCount, views, sequence.Exists);
    }
}

/// <summary>One run of a batch, and whether its result is up to date and would be kept.</summary>
internal sealed record RunPreview(string Folder, bool Done);
