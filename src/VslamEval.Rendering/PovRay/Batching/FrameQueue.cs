using VslamEval.Rendering.PovRay.Images;
using VslamEval.Rendering.Views;

namespace VslamEval.Rendering.PovRay.Batching;

/// <summary>The frames that the workers of a pool have yet to take, and the progress of them all.</summary>
internal sealed class FrameQueue
{
    /// <summary>Progress is a sum of fractions, and this keeps rounding from leaving it just short of a view.</summary>
    private const double RoundingSlack = 1e-6;

    private readonly Lock _lock = new();
    private readonly Queue<FramePlan> _frames;
    private readonly IRenderPass _pass;
    private readonly Action<long, long> _progress;
    private long _untakenViews;
    private double _doneViews;

    public FrameQueue(IReadOnlyList<FramePlan> frames, IRenderPass pass, Action<long, long> progress)
    {
        _frames = new Queue<FramePlan>(frames);
        _pass = pass;
        _progress = progress;
        TotalViews = frames.Sum(frame => (long)pass.ViewCountOf(frame));
        _untakenViews = TotalViews;
    }

    public long TotalViews { get; }

    /// <summary>Takes the next frames, as many as fit a limit but at least one. Returns none at the end.</summary>
    /// <param name="viewLimit">Gives the most views to take, from the number that nobody has taken yet.</param>
    public List<FramePlan> TakeBatch(Func<long, long> viewLimit)
    {
        lock (_lock)
        {
            var room = viewLimit(_untakenViews);
            var batch = new List<FramePlan>();
            while (_frames.TryPeek(out var frame))
            {
                var views = _pass.ViewCountOf(frame);
                if (views > room && batch.Count > 0)
                {
                    break;
                }

                batch.Add(_frames.Dequeue());
                room -= views;
                _untakenViews -= views;
            }

            return batch;
        }
    }

    /// <summary>Adds to the views that are done, and reports their sum.</summary>
    public void AddProgress(double views)
    {
        lock (_lock)
        {
            _doneViews += views;
            _progress((long)(_doneViews + RoundingSlack), TotalViews);
        }
    }
}
