using System.Collections;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using VslamEval.Files;

namespace VslamEval.Trajectories.PoseFiles;

/// <summary>The rows of a <see cref="PoseFile"/> as poses with strictly rising times.</summary>
/// <remarks>It refers to the file's rows, so that selecting poses, or giving them other times, copies none.</remarks>
internal sealed class PoseTimeline : IReadOnlyList<StampedPose>
{
    /// <summary>
    /// A stamp this large is out of range in any unit, and computing with it might overflow a decimal.
    /// </summary>
    private const decimal MaxStamp = 1e20m;

    private readonly List<PoseRow> _rows;
    private readonly int[] _rowIndices;
    private readonly Lazy<double> _period;
    private readonly Lazy<PoseTimeline> _tracked;

    private PoseTimeline(List<PoseRow> rows, int[] rowIndices, Timestamp[] times)
    {
        _rows = rows;
        _rowIndices = rowIndices;
        _period = new Lazy<double>(() => TimeMatching.MedianStep(times));
        _tracked = new Lazy<PoseTimeline>(SelectTracked);
        Times = times;
    }

    public Timestamp[] Times { get; }

    public int Count => Times.Length;

    /// <summary>The usual seconds from one time to the next, or 0 for fewer than two times.</summary>
    public double Period => _period.Value;

    /// <summary>The same timeline without its lost poses.</summary>
    public PoseTimeline Tracked => _tracked.Value;

    public StampedPose this[int index] => new(Times[index], RowAt(index).Pose, RowAt(index).Map);

    /// <summary>Converts the stamps, sorts the rows and drops repeated times, with warnings in the file.</summary>
    /// <param name="file">The file, whose rows must not change from now on.</param>
    /// <param name="unit">The unit of its stamps.</param>
    /// <param name="offsetSeconds">The seconds to add to each time.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static PoseTimeline Of(PoseFile file, TimeUnit unit, decimal offsetSeconds = 0)
    {
        var times = new Timestamp[file.Rows.Count];
        var isRising = true;
        for (var i = 0; i < times.Length; i++)
        {
            times[i] = TimeOf(file.Rows[i], file.Path, unit, offsetSeconds);
            isRising &= i == 0 || times[i].Nanoseconds > times[i - 1].Nanoseconds;
        }

        if (isRising)
        {
            return Of(file.Rows, times);
        }

        var rowIndices = RowOrder.Settle(file, times);
        return new PoseTimeline(file.Rows, rowIndices, Array.ConvertAll(rowIndices, row => times[row]));
    }

    /// <summary>Gives each row a time. The times must be rising.</summary>
    public static PoseTimeline Of(List<PoseRow> rows, Timestamp[] times) =>
        new(rows, [.. Enumerable.Range(0, rows.Count)], times);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref readonly PoseRow RowAt(int index) => ref CollectionsMarshal.AsSpan(_rows)[_rowIndices[index]];

    /// <summary>The same poses at other times, which must be rising.</summary>
    public PoseTimeline WithTimes(Timestamp[] times) => times == Times ? this : new(_rows, _rowIndices, times);

    public IEnumerator<StampedPose> GetEnumerator()
    {
        for (var i = 0; i < Count; i++)
        {
            yield return this[i];
        }
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private static Timestamp TimeOf(PoseRow row, string path, TimeUnit unit, decimal offsetSeconds)
    {
        Timestamp? time = null;
        if (Math.Abs(row.Stamp) < MaxStamp)
        {
            var seconds = row.Stamp * unit.Seconds + offsetSeconds;
            time = Timestamp.FromSeconds(seconds);
        }

        if (time is null)
        {
            throw new Place(path, row.Line).Error(
                $"the time {row.Stamp} is out of range in {unit.Word}. Check the time unit."
            );
        }

        return time.Value;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool HasPose(PoseRow row) => row.Pose.HasValue;

    private PoseTimeline SelectTracked()
    {
        if (_rows.TrueForAll(HasPose))
        {
            return this;
        }

        int[] tracked = [.. Enumerable.Range(0, Count).Where(i => HasPose(RowAt(i)))];
        var rowIndices = Array.ConvertAll(tracked, i => _rowIndices[i]);
        return new PoseTimeline(_rows, rowIndices, Array.ConvertAll(tracked, i => Times[i]));
    }
}
